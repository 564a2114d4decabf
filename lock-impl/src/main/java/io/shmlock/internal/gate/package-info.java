/** The one word that exclusion rests on. Internal: any release may change this package. */
@NullMarked
package io.shmlock.internal.gate;

import org.jspecify.annotations.NullMarked;
