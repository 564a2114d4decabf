/** What is measured, and the targets that it is held to. */
@NullMarked
package io.shmlock.bench.cases;

import org.jspecify.annotations.NullMarked;
