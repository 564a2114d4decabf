/** Loads the agent into a running JVM. */
@NullMarked
package io.shmlock.cli.attach;

import org.jspecify.annotations.NullMarked;
