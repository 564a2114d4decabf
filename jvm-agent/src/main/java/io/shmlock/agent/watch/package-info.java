/** Watches the locks of every copy of the library in this JVM. Internal. */
@NullMarked
package io.shmlock.agent.watch;

import org.jspecify.annotations.NullMarked;
