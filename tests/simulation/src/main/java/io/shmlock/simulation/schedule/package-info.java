/** Ways to decide who takes the next step. */
@NullMarked
package io.shmlock.simulation.schedule;

import org.jspecify.annotations.NullMarked;
