package io.shmlock.agent.options;

/** The agent cannot do what it was asked. The message is for the user, and names the cause. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Makes one from a message that can follow "error: ". */
  public Refusal(String message) {
    super(message);
  }

  /** Makes one that keeps the exception behind it. */
  public Refusal(String message, Throwable cause) {
    super(message, cause);
  }

  /** The same, with the place where it arose in front. */
  public Refusal at(String place) {
    return new Refusal(place + ": " + getMessage(), this);
  }
}
