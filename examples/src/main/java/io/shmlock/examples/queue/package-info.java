/** A bounded queue between JVMs, on shared conditions. */
@NullMarked
package io.shmlock.examples.queue;

import org.jspecify.annotations.NullMarked;
