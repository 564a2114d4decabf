/**
 * The calls to Linux and libc, on x86-64 and AArch64. Internal: any release may change this
 * package.
 */
@NullMarked
package io.shmlock.layout.os;

import org.jspecify.annotations.NullMarked;
