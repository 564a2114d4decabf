/** How a thread spins, sleeps and gives up. Internal: any release may change this package. */
@NullMarked
package io.shmlock.internal.waiting;

import org.jspecify.annotations.NullMarked;
