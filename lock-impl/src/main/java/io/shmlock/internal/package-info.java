/** What all layers of the lock share. Internal: any release may change this package. */
@NullMarked
package io.shmlock.internal;

import org.jspecify.annotations.NullMarked;
