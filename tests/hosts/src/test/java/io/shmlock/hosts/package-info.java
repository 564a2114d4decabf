/** The lock among the things that real hosts do to it. */
@NullMarked
package io.shmlock.hosts;

import org.jspecify.annotations.NullMarked;
