package io.shmlock.agent.options;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a guard does when it finds that an earlier holder died.
 *
 * @param className the class of the method to call, or the empty string for the guarded one
 * @param method the method to call, or the empty string
 */
public record OwnerDeath(Action action, String className, String method) {
  /** The kinds of answer. */
  public enum Action {
    LOG,
    FAIL,
    CALL
  }

  static final OwnerDeath LOG = new OwnerDeath(Action.LOG, "", "");
  private static final OwnerDeath FAIL = new OwnerDeath(Action.FAIL, "", "");

  private static final Pattern CALL =
      Pattern.compile(
          "(?:(" + MethodPattern.CLASS + ")?#)?(" + MethodPattern.NAME + ")(?:\\(\\))?");

  static OwnerDeath parse(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "log" -> LOG;
      case "fail" -> FAIL;
      default -> call(text);
    };
  }

  private static OwnerDeath call(String text) {
    Matcher parts = CALL.matcher(text);
    if (!parts.matches()) {
      throw new Refusal("say log, fail, METHOD or CLASS#METHOD, for a method without parameters.");
    }
    return new OwnerDeath(
        Action.CALL, Objects.requireNonNullElse(parts.group(1), ""), parts.group(2));
  }

  @Override
  public String toString() {
    return action == Action.CALL
        ? className + "#" + method
        : action.name().toLowerCase(Locale.ROOT);
  }
}
