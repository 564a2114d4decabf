/** The commands, and the types that they share with the code inside a sandbox. */
@NullMarked
package io.shmlock.simulation;

import org.jspecify.annotations.NullMarked;
