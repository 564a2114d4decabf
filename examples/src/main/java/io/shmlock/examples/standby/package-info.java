/** A hot standby that takes over when the primary dies. */
@NullMarked
package io.shmlock.examples.standby;

import org.jspecify.annotations.NullMarked;
