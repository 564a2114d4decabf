/**
 * Who uses the lock, and what is done when one of them dies. Internal: any release may change this
 * package.
 */
@NullMarked
package io.shmlock.internal.membership;

import org.jspecify.annotations.NullMarked;
