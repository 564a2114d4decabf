package io.shmlock.agent.options;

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
import org.jspecify.annotations.Nullable;

/** Reads a properties file as editors save it. */
final class ConfigFile {
  private static final int MOST_BYTES = 1 << 20;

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
    // A code page is a guess, which does no harm in a comment and could name a wrong file
    // elsewhere.
    String guess = new String(bytes, charset);
    List<String> lines = guess.lines().map(Values::trim).toList();
    for (int index = 0; index < lines.size(); index++) {
      String line = lines.get(index);
      if (line.indexOf('\ufffd') >= 0 && !line.startsWith("#") && !line.startsWith("!")) {
        throw new Refusal(
            file + ": line " + (index + 1) + " is not " + charset + ". Save the file as UTF-8.");
      }
    }
    return guess;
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

  /** Properties would take a mark or a no-break space for a name, and "\ " for an escape. */
  private static String tidy(String text) {
    String whole = text.endsWith("\u001a") ? text.substring(0, text.length() - 1) : text;
    return String.join("\n", whole.lines().map(Values::trim).toList());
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
