package io.shmlock.cli.dump;

import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.cli.dump.Fields.Field;
import io.shmlock.cli.health.Remains;
import io.shmlock.layout.Header;
import io.shmlock.layout.Layout;
import io.shmlock.layout.file.HeapWords;
import io.shmlock.layout.file.RawFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a copy of a lock file, damaged or not. Every byte that is not zero appears. */
@Command(
    name = "dump",
    description = {
      "Print a hex dump, annotated field by field.",
      "Past the header, fields that are zero are left out. It works on damaged files too."
    },
    footer = "  shmlock dump /dev/shm/orders.lock | grep 'member 3 '")
public final class Dump extends Subcommand {
  @Parameters(paramLabel = "FILE", description = "The lock file.")
  private Path file = Path.of("");

  @Option(names = "--all", description = "Show the fields that are zero as well.")
  private boolean all;

  @Override
  public Integer call() throws IOException {
    try (RawFile raw = RawFile.open(file)) {
      Remains remains = Remains.of(raw);
      Layout layout = Layout.of(remains.capacity());
      out().println("# " + Printable.of(Arguments.name(file)) + ": " + raw.length() + " bytes");
      remains
          .fault()
          .ifPresent(
              fault ->
                  out().println("# " + fault.text() + " Read as of capacity " + layout.capacity()));
      print(raw.read(0, layout.length()), layout);
      if (raw.length() > layout.length()) {
        out().println("# " + (raw.length() - layout.length()) + " bytes past the end not shown");
      }
    }
    return ExitCode.OK;
  }

  private void print(byte[] bytes, Layout layout) {
    HeapWords words = new HeapWords(Arrays.copyOf(bytes, layout.length()));
    try (HexLines hex = new HexLines(bytes, out())) {
      int end = 0;
      for (Field field : Fields.of(words, layout)) {
        printReserved(hex, end, field.offset());
        end = field.offset() + field.length();
        if (all || field.offset() < Header.LENGTH || !hex.isZero(field.offset(), end)) {
          hex.print(field.offset(), end, field.description().get());
        }
      }
      printReserved(hex, end, layout.length());
    }
  }

  private static void printReserved(HexLines hex, int from, int to) {
    for (int offset = from; offset < to; offset += Long.BYTES) {
      if (!hex.isZero(offset, offset + Long.BYTES)) {
        hex.print(offset, offset + Long.BYTES, "reserved, but not zero");
      }
    }
  }
}
