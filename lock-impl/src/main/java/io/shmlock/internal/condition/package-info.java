/** Conditions, within a JVM and across JVMs. Internal: any release may change this package. */
@NullMarked
package io.shmlock.internal.condition;

import org.jspecify.annotations.NullMarked;
