/**
 * A lock file on a real file system: finding, creating, checking and mapping it. Internal: any
 * release may change this package.
 */
@NullMarked
package io.shmlock.layout.file;

import org.jspecify.annotations.NullMarked;
