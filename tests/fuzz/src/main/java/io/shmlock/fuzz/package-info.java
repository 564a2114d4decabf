/** Internal: Jazzer targets for the readers of the lock file. */
@NullMarked
package io.shmlock.fuzz;

import org.jspecify.annotations.NullMarked;
