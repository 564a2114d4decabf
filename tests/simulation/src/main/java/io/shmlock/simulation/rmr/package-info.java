/** Counts remote memory references. */
@NullMarked
package io.shmlock.simulation.rmr;

import org.jspecify.annotations.NullMarked;
