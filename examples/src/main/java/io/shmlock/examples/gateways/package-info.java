/** Order gateways that share risk limits and a journal, and outlive each other. */
@NullMarked
package io.shmlock.examples.gateways;

import org.jspecify.annotations.NullMarked;
