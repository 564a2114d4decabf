package io.shmlock.cli.console;

/** Colours text, or leaves it plain. Picocli's markup would also obey markup in a user's label. */
public record Palette(boolean enabled) {
  public static final Palette PLAIN = new Palette(false);

  public String heading(String text) {
    return paint("1", text);
  }

  public String good(String text) {
    return paint("1;32", text);
  }

  public String doubtful(String text) {
    return paint("1;33", text);
  }

  public String bad(String text) {
    return paint("1;31", text);
  }

  private String paint(String attributes, String text) {
    return enabled ? "\033[" + attributes + "m" + text + "\033[0m" : text;
  }
}
