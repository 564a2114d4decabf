package io.shmlock.bench.run;

/** A run cannot go on, or its figures would mean nothing. The message is for the user. */
public final class BenchFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BenchFailure(String message) {
    super(message);
  }

  public BenchFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
