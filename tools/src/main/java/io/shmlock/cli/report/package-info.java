/** The subcommands that describe a lock and change nothing. Internal. */
@NullMarked
package io.shmlock.cli.report;

import org.jspecify.annotations.NullMarked;
