/** The annotated hex dump. Internal. */
@NullMarked
package io.shmlock.cli.dump;

import org.jspecify.annotations.NullMarked;
