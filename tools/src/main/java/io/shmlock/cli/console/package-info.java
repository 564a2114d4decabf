/** What all subcommands share: arguments in, text and exit codes out. Internal. */
@NullMarked
package io.shmlock.cli.console;

import org.jspecify.annotations.NullMarked;
