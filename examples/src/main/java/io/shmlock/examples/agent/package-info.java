/** A program that was written for one JVM runs in two, unchanged, under the agent. */
@NullMarked
package io.shmlock.examples.agent;

import org.jspecify.annotations.NullMarked;
