/** Reads and checks the agent's options. Internal. */
@NullMarked
package io.shmlock.agent.options;

import org.jspecify.annotations.NullMarked;
