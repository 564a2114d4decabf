/** Starts and kills JVMs for the demos. A program that uses the lock needs none of it. */
@NullMarked
package io.shmlock.examples.stage;

import org.jspecify.annotations.NullMarked;
