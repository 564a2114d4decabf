/** Internal: jcstress tests of exclusion and visibility. */
@NullMarked
package io.shmlock.jcstress;

import org.jspecify.annotations.NullMarked;
