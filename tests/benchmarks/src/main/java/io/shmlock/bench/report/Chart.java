package io.shmlock.bench.report;

/**
 * A bar chart of one metric.
 *
 * @param name the file's name, less its ending
 */
public record Chart(String name, String title, Metric metric) {}
