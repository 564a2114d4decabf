/** Internal: real child processes for tests. */
@NullMarked
package io.shmlock.harness;

import org.jspecify.annotations.NullMarked;
