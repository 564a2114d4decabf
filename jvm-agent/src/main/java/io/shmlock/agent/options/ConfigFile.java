package io.shmlock.agent.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a properties file as editors save it. */
final class ConfigFile {
  private static final int MOST_BYTES = 1 << 20;
  private static final Pattern UNDECODED = Pattern.compile("\\ufffd");
  private static final Pattern DECODED_BEYOND_ASCII = Pattern.compile("[^\\p{ASCII}\\ufffd]");
  private static final Pattern UNFINISHED = Pattern.compile("[,=:]\\h*\\\\$");

  /**
   * Begins as no option can: with a comma, an equals sign, a path or a method. A rule's name may
   * look like those, but a dot and the option's name follow it.
   */
  private static final Pattern SEQUEL =
      Pattern.compile("[,=]|(?![#!])[^\\h=:]*[/#][^./#\\h=:]*+(?!\\.|/|#)");

  /** Control codes there, and letters and quotation marks in the code pages of Windows. */
  private static final Pattern NOT_IN_LATIN_1 = Pattern.compile("[\\x80-\\x9f]");

  private ConfigFile() {}

  static List<Setting> read(Path file) {
    Path directory = Objects.requireNonNullElse(file.getParent(), file);
    List<Setting> settings = new ArrayList<>();
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw new Refusal(file + " is larger than 1 MiB, the limit for a config file.");
      }
      new EveryLine((name, value) -> settings.add(Setting.of(name, value, file + ": ", directory)))
          .load(new StringReader(tidy(decode(bytes, file))));
    } catch (NoSuchFileException e) {
      throw new Refusal("the config file " + file + " does not exist.", e);
    } catch (AccessDeniedException e) {
      throw new Refusal("this user may not read the config file " + file + ".", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new Refusal("cannot read the config file " + file + ": " + e.getMessage(), e);
    }
    if (settings.isEmpty()) {
      throw new Refusal("the config file " + file + " has no options in it.");
    }
    return settings;
  }

  private static String decode(byte[] bytes, Path file) {
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    if (!charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError()) {
      return text.flip().toString();
    }
    List<String> lines = new String(bytes, charset).lines().toList();
    int firstBad = firstOptionLineWith(UNDECODED, lines);
    if (firstBad == 0) {
      return String.join("\n", lines); // Only comments are in another encoding.
    }
    if (!charset.equals(UTF_8)
        || lines.get(0).startsWith("\ufeff")
        || firstOptionLineWith(DECODED_BEYOND_ASCII, lines) != 0) {
      throw new Refusal(
          file
              + ": line "
              + firstBad
              + " is not "
              + charset
              + ", unlike other parts of the file. Save it as UTF-8.");
    }
    String latin = new String(bytes, ISO_8859_1);
    int codePage = firstOptionLineWith(NOT_IN_LATIN_1, latin.lines().toList());
    if (codePage != 0) {
      throw new Refusal(
          file + ": line " + codePage + " is neither UTF-8 nor Latin-1. Save the file as UTF-8.");
    }
    return latin;
  }

  /** Returns the number of the first such line that is no comment, or 0. */
  private static int firstOptionLineWith(Pattern pattern, List<String> lines) {
    boolean continued = false;
    for (int index = 0; index < lines.size(); index++) {
      String line = Values.trim(lines.get(index));
      boolean comment = !continued && (line.startsWith("#") || line.startsWith("!"));
      if (!comment && pattern.matcher(line).find()) {
        return index + 1;
      }
      continued = !comment && endsInEscape(line);
    }
    return 0;
  }

  /** Goes by the byte-order mark, or else by the zero bytes of a first character in ASCII. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < Integer.BYTES) {
      return UTF_8;
    }
    String start = HexFormat.ofDelimiter(" ").formatHex(bytes, 0, Integer.BYTES);
    if (start.matches("ff fe 00 00|.. 00 00 00")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.matches("00 00 .. ..")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("ff fe .. ..|.. 00 .. ..")) {
      return UTF_16LE;
    }
    return start.matches("fe ff .. ..|00 .. .. ..") ? UTF_16BE : UTF_8;
  }

  /** Properties would take a mark or a no-break space for a name. */
  private static String tidy(String text) {
    String whole = text.endsWith("\u001a") ? text.substring(0, text.length() - 1) : text;
    List<String> lines = whole.lines().toList();
    StringBuilder tidied = new StringBuilder();
    for (int index = 0; index < lines.size(); index++) {
      String line = Values.trim(lines.get(index));
      boolean escapesSpace = endsInEscape(line) && !lines.get(index).endsWith("\\");
      // As in Properties that ends the entry, unless it is plainly unfinished and nothing is lost.
      String next = index + 1 < lines.size() ? Values.trim(lines.get(index + 1)) : null;
      boolean goesOn =
          next != null
              && (SEQUEL.matcher(next).lookingAt()
                  || (UNFINISHED.matcher(line).find() && !next.contains("=")));
      tidied.append(line).append(escapesSpace && !goesOn ? " \n" : "\n");
    }
    return tidied.toString();
  }

  private static boolean endsInEscape(String line) {
    int end = line.length();
    while (end > 0 && line.charAt(end - 1) == '\\') {
      end--;
    }
    return (line.length() - end) % 2 == 1;
  }

  /** Passes on each entry in order, where Properties would keep only the last of a name. */
  @SuppressWarnings("serial") // It lives for one call.
  private static final class EveryLine extends Properties {
    private final BiConsumer<String, String> reader;

    EveryLine(BiConsumer<String, String> reader) {
      this.reader = reader;
    }

    @Override
    public synchronized @Nullable Object put(Object name, Object value) {
      reader.accept((String) name, (String) value);
      return null;
    }
  }
}
