/** Flight Recorder events of the slow paths. Internal: any release may change this package. */
@NullMarked
package io.shmlock.internal.events;

import org.jspecify.annotations.NullMarked;
