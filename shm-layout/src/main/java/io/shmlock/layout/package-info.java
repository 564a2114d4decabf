/**
 * The format of a lock file: where each word lies and what its bits mean. Internal: any release may
 * change this package.
 */
@NullMarked
package io.shmlock.layout;

import org.jspecify.annotations.NullMarked;
