package io.shmlock.cli.dump;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HexFormat;
import net.openhft.chronicle.bytes.HexDumpBytes;

/** Prints ranges of a file's bytes through Chronicle Bytes, each with its offset and a comment. */
final class HexLines implements AutoCloseable {
  static {
    System.setProperty("chronicle.analytics.disable", "true");
    System.setProperty("chronicle.announcer.disable", "true");
  }

  /** Asking whether the output has failed flushes it. */
  private static final int LINES_PER_CHECK = 1024;

  private final long start;
  private final byte[] bytes;
  private final PrintWriter out;
  private final HexDumpBytes dump = new HexDumpBytes();

  /** Where in the file the dump's position 0 lies. */
  private long origin;

  /** Where the last field ended. */
  private int done;

  private long lines;

  /** Whether the output has failed, as when a pipe closes. Formatting is most of the work. */
  private boolean lost;

  /** For the bytes that lie in the file from {@code start} on. */
  HexLines(long start, byte[] bytes, PrintWriter out) {
    this.start = start;
    this.bytes = bytes;
    this.out = out;
    dump.numberWrap(Long.BYTES)
        .offsetFormat(
            (position, line) -> line.append(HexFormat.of().toHexDigits((int) (origin + position))));
  }

  /** Prints the next field, after whatever lies before it and should have been zero. */
  void print(Field field, boolean evenIfZero) {
    printReservedUpTo(field.offset());
    done = field.offset() + field.length();
    if (!lost && (evenIfZero || !isZero(field.offset(), done))) {
      print(field.offset(), done, field.description().get());
    }
  }

  void printReservedUpTo(int end) {
    for (int offset = done; offset < end && !lost; offset += Long.BYTES) {
      if (!isZero(offset, offset + Long.BYTES)) {
        print(offset, offset + Long.BYTES, "reserved, but not zero");
      }
    }
  }

  private boolean isZero(int from, int to) {
    for (int offset = from; offset < Math.min(to, bytes.length); offset++) {
      if (bytes[offset] != 0) {
        return false;
      }
    }
    return true;
  }

  /** Prints what the file has of a range. Whole words of zeros at its end are left off. */
  private void print(int from, int to, String comment) {
    int end = to;
    while (end - from > Long.BYTES && isZero(end - Long.BYTES, end)) {
      end -= Long.BYTES;
    }
    if (from >= bytes.length) {
      return;
    }
    origin = start + from;
    dump.clear();
    // Chronicle garbles a comment that is not ASCII.
    dump.writeHexDumpDescription(URLEncoder.encode(comment, UTF_8));
    dump.write(bytes, from, Math.min(end, bytes.length) - from);
    out.print(URLDecoder.decode(dump.toHexString(), UTF_8));
    lost = ++lines % LINES_PER_CHECK == 0 && out.checkError();
  }

  @Override
  public void close() {
    dump.releaseLast();
  }
}
