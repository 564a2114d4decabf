/**
 * The threads and handles of one JVM, which share one member slot. Internal: any release may change
 * this package.
 */
@NullMarked
package io.shmlock.internal.jvm;

import org.jspecify.annotations.NullMarked;
