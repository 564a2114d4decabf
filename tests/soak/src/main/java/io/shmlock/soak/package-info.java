/** Internal: JVMs that share the lock under random kills and stops, and a witness to check it. */
@NullMarked
package io.shmlock.soak;

import org.jspecify.annotations.NullMarked;
