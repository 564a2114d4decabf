/** The smallest use: JVMs add to one number. */
@NullMarked
package io.shmlock.examples.counter;

import org.jspecify.annotations.NullMarked;
