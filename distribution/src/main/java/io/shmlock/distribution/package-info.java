/** What the build runs to fill the archive. None of it is shipped. */
@NullMarked
package io.shmlock.distribution;

import org.jspecify.annotations.NullMarked;
