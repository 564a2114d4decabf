/** The locks that are measured, and the memory that they guard. */
@NullMarked
package io.shmlock.bench.locks;

import org.jspecify.annotations.NullMarked;
