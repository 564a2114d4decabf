/** The only classes of the agent that are on the application's class path. Internal. */
@NullMarked
package io.shmlock.agent.launch;

import org.jspecify.annotations.NullMarked;
