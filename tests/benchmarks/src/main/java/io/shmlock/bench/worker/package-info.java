/** What runs inside a measured JVM. */
@NullMarked
package io.shmlock.bench.worker;

import org.jspecify.annotations.NullMarked;
