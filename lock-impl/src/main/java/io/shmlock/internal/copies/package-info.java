/**
 * How the copies of this library in one JVM, and the agent, find and talk to each other. Internal,
 * but copies of different releases meet, so the protocol never changes and only grows.
 */
@NullMarked
package io.shmlock.internal.copies;

import org.jspecify.annotations.NullMarked;
