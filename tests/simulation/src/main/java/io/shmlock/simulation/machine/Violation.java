package io.shmlock.simulation.machine;

import org.jspecify.annotations.Nullable;

/** A run has broken a property. The message starts with the property's name. */
public final class Violation extends RuntimeException {
  private static final long serialVersionUID = 1;

  Violation(String message, @Nullable Throwable cause) {
    super(message, cause, false, false);
  }
}
