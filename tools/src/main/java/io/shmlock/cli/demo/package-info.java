/** The demonstration: a bank whose tellers are JVMs. Internal. */
@NullMarked
package io.shmlock.cli.demo;

import org.jspecify.annotations.NullMarked;
