/** Starts the agent's parts. Internal: the agent's options are its interface. */
@NullMarked
package io.shmlock.agent;

import org.jspecify.annotations.NullMarked;
