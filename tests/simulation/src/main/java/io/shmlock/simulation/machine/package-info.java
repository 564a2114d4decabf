/** A deterministic host: memory, clock, threads, futexes, claims and robust mutexes. */
@NullMarked
package io.shmlock.simulation.machine;

import org.jspecify.annotations.NullMarked;
