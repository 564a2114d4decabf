/** Makes methods run under locks. Internal. */
@NullMarked
package io.shmlock.agent.guard;

import org.jspecify.annotations.NullMarked;
