/** What JMH runs. */
@NullMarked
package io.shmlock.bench.micro;

import org.jspecify.annotations.NullMarked;
