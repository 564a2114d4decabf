/**
 * The abortable lock of Pareek and Woelfel, which decides whose turn it is. Internal: any release
 * may change this package.
 */
@NullMarked
package io.shmlock.internal.tree;

import org.jspecify.annotations.NullMarked;
