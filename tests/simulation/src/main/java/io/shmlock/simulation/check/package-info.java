/** Scenarios, the faults that strike them, and the properties that must hold. */
@NullMarked
package io.shmlock.simulation.check;

import org.jspecify.annotations.NullMarked;
