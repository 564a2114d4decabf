package io.shmlock.agent.options;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Names methods as Javadoc does: {@code com.acme.Journal#append} for all overloads, or {@code
 * com.acme.Journal#append(String,int)} for one.
 *
 * @param className with a dot or a dollar sign before a nested class
 * @param parameters simple or full type names, or empty for all overloads
 */
public record MethodPattern(String className, String name, Optional<List<String>> parameters) {
  static final String NAME = "\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*+";
  static final String CLASS = NAME + "(?:\\." + NAME + ")*+";

  private static final Pattern FORM =
      Pattern.compile("(" + CLASS + ")\\h*#\\h*(" + NAME + ")\\h*(?:\\((.*)\\))?");
  private static final Pattern TYPE = Pattern.compile(CLASS + "(?:\\[])*+");

  static List<MethodPattern> parseAll(String text) {
    List<String> parts = Values.split(text);
    return (parts.isEmpty() ? List.of(text) : parts).stream().map(MethodPattern::parse).toList();
  }

  private static MethodPattern parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new Refusal(
          "name a method as com.acme.Journal#append, or one overload as"
              + " com.acme.Journal#append(String,int). Constructors and wildcards cannot be"
              + " named.");
    }
    return new MethodPattern(
        parts.group(1),
        parts.group(2),
        Optional.ofNullable(parts.group(3))
            .map(list -> Values.split(list).stream().map(MethodPattern::type).toList()));
  }

  private static String type(String text) {
    String type = text.replace("...", "[]").replaceAll("\\h+(?=[\\[\\]])", "");
    if (!TYPE.matcher(type).matches()) {
      throw new Refusal(
          "\"" + text + "\" is not a type. Leave out type arguments and parameters' names.");
    }
    return type;
  }

  /** A class's name with dots alone, whether it came with slashes or dollar signs. */
  public static String dotted(String className) {
    return className.replace('/', '.').replace('$', '.');
  }

  /** Tells whether a method with this name and these full type names is meant. */
  public boolean matches(String methodName, List<String> types) {
    return name.equals(methodName) && parameters.map(named -> fit(named, types)).orElse(true);
  }

  /** Tells whether some method could be meant by both. */
  public boolean overlaps(MethodPattern other) {
    return dotted(className).equals(dotted(other.className))
        && name.equals(other.name)
        && (parameters.isEmpty()
            || other.parameters.isEmpty()
            || fit(parameters.get(), other.parameters.get())
            || fit(other.parameters.get(), parameters.get()));
  }

  private static boolean fit(List<String> named, List<String> types) {
    return named.size() == types.size()
        && IntStream.range(0, types.size())
            .allMatch(at -> ("." + dotted(types.get(at))).endsWith("." + dotted(named.get(at))));
  }

  @Override
  public String toString() {
    return className
        + "#"
        + name
        + parameters.map(types -> "(" + String.join(",", types) + ")").orElse("");
  }
}
