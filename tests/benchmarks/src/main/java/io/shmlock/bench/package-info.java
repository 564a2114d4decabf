/** The bin/bench command. */
@NullMarked
package io.shmlock.bench;

import org.jspecify.annotations.NullMarked;
