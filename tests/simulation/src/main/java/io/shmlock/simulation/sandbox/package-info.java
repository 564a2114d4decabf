/** Loads the production classes so that they can be suspended at any shared access. */
@NullMarked
package io.shmlock.simulation.sandbox;

import org.jspecify.annotations.NullMarked;
