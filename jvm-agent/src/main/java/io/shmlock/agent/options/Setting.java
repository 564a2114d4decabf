package io.shmlock.agent.options;

import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Function;

/**
 * One {@code name=value} as the user gave it.
 *
 * @param rule the name of the rule, or the empty string for the rule without a name
 * @param place where it stands, for messages
 * @param directory what a relative path in it is relative to
 */
record Setting(String rule, Key key, String value, String place, Path directory) {
  /** Reads a name such as {@code timeout} or {@code journal.timeout}. */
  static Setting of(String name, String value, String source, Path directory) {
    String bareName = Values.trim(name);
    String place = source + bareName + "=" + Values.trim(value);
    try {
      int dot = bareName.lastIndexOf('.');
      String rule = Values.trim(bareName.substring(0, Math.max(0, dot))).toLowerCase(Locale.ROOT);
      Key key = Key.named(bareName.substring(dot + 1));
      if (!rule.isEmpty() && !key.isOfRule()) {
        throw new Refusal(key + " applies to the whole JVM. Leave out \"" + rule + ".\".");
      }
      String bareValue = Values.unquote(Values.trim(value));
      if (bareValue.isEmpty()) {
        throw new Refusal("the value is missing.");
      }
      return new Setting(rule, key, bareValue, place, directory);
    } catch (Refusal refusal) {
      throw refusal.at(place);
    }
  }

  /** Parses the value, and says where it stands if that fails. */
  <T> T as(Function<String, T> parser) {
    try {
      return parser.apply(value);
    } catch (Refusal refusal) {
      throw refusal.at(place);
    } catch (IllegalArgumentException invalid) {
      throw new Refusal(invalid.getMessage() + ".", invalid).at(place);
    }
  }

  Path asPath() {
    return as(text -> Values.path(text, directory));
  }
}
