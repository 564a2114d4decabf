/**
 * A lock that the JVMs of one host share through a memory-mapped file. Start at {@link
 * io.shmlock.SharedLock}. This package is the whole public API; those below it are internal.
 */
@NullMarked
package io.shmlock;

import org.jspecify.annotations.NullMarked;
