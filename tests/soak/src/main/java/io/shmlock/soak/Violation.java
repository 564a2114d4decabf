package io.shmlock.soak;

/** The lock has broken a promise. */
final class Violation extends RuntimeException {
  private static final long serialVersionUID = 1;

  Violation(String message) {
    super(message);
  }
}
