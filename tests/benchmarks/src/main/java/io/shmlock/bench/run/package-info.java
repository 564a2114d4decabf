/** Starts the measured processes and takes them through trials. */
@NullMarked
package io.shmlock.bench.run;

import org.jspecify.annotations.NullMarked;
