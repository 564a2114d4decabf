/** Runs another program under a lock. Internal. */
@NullMarked
package io.shmlock.cli.run;

import org.jspecify.annotations.NullMarked;
