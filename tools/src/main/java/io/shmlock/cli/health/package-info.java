/** Finds what is wrong with a lock file, and puts it right. Internal. */
@NullMarked
package io.shmlock.cli.health;

import org.jspecify.annotations.NullMarked;
