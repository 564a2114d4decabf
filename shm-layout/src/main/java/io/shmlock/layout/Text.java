package io.shmlock.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A text field of the file: UTF-8, up to the first zero byte. For display, so reads may be torn.
 */
public final class Text {
  private static final int CONTINUATION_MASK = 0xC0;
  private static final int CONTINUATION = 0x80;

  private Text() {}

  /**
   * Checks that a field can hold a text whole.
   *
   * @param what names the text in the message
   * @throws IllegalArgumentException if it cannot
   */
  public static void requireFits(String what, String text, int bytes) {
    if (text.length() > bytes || text.getBytes(UTF_8).length > bytes) {
      throw new IllegalArgumentException(what + " is longer than " + bytes + " bytes of UTF-8");
    }
    if (text.indexOf('\0') >= 0 || !UTF_8.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException(what + " has a NUL or half of a surrogate pair");
    }
  }

  /** Encodes as many whole characters as fit a field. */
  public static long[] encode(String text, int bytes) {
    return Arrays.copyOf(encodeShortest(text, bytes), bytes / Long.BYTES);
  }

  /** As {@link #encode}, less the words after the text's end, for a field that changes often. */
  public static long[] encodeShortest(String text, int bytes) {
    byte[] utf8 = text.getBytes(UTF_8);
    int length = Math.min(utf8.length, bytes);
    while (length < utf8.length && (utf8[length] & CONTINUATION_MASK) == CONTINUATION) {
      length--;
    }
    long[] encoded = new long[Math.min(length + Long.BYTES, bytes) / Long.BYTES];
    for (int i = 0; i < length; i++) {
      encoded[i / Long.BYTES] |= (utf8[i] & 0xFFL) << (i % Long.BYTES * Byte.SIZE);
    }
    return encoded;
  }

  public static void write(Words words, int offset, long[] encoded) {
    for (int i = 0; i < encoded.length; i++) {
      words.setRelease(offset + i * Long.BYTES, encoded[i]);
    }
  }

  /** Reads a field. Bytes that are not UTF-8 become U+FFFD. */
  public static String read(Words words, int offset, int bytes) {
    byte[] raw = new byte[bytes];
    ByteBuffer buffer = ByteBuffer.wrap(raw).order(ByteOrder.LITTLE_ENDIAN);
    while (buffer.hasRemaining()) {
      buffer.putLong(words.get(offset + buffer.position()));
    }
    int length = 0;
    while (length < bytes && raw[length] != 0) {
      length++;
    }
    return new String(raw, 0, length, UTF_8);
  }
}
