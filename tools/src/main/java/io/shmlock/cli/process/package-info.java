/** What /proc says about the processes behind a lock. Never proof of anything. Internal. */
@NullMarked
package io.shmlock.cli.process;

import org.jspecify.annotations.NullMarked;
