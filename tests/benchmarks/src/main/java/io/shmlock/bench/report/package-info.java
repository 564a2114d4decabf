/** Figures, and the tables, verdicts and charts made of them. */
@NullMarked
package io.shmlock.bench.report;

import org.jspecify.annotations.NullMarked;
