/**
 * The way to the gate: spin, climb the tree, wait as its head. Internal: any release may change
 * this package.
 */
@NullMarked
package io.shmlock.internal.queue;

import org.jspecify.annotations.NullMarked;
