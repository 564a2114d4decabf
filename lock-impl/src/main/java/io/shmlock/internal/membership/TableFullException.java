package io.shmlock.internal.membership;

import io.shmlock.internal.SharedFile;
import io.shmlock.layout.Kind;
import java.io.IOException;

/** Every member slot has a live tenant. A later attempt to join may find one free. */
public final class TableFullException extends IOException {
  private static final long serialVersionUID = 1;

  public TableFullException(SharedFile file) {
    super(
        file.name()
            + ": the member table is full: all "
            + file.layout().capacity()
            + " slots belong to live processes. Close the lock in one of them, or stop them all"
            + (file.layout().kind() == Kind.DATA ? ", export the data" : "")
            + " and create the file anew with a larger capacity.");
  }
}
