/** The shmlock command. Its flags and output are public; its classes are internal. */
@NullMarked
package io.shmlock.cli;

import org.jspecify.annotations.NullMarked;
