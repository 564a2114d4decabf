package io.shmlock.cli.files;

import io.shmlock.LockOptions;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates a file ahead of its users, who would otherwise choose its capacity and mode. */
@Command(
    name = "create",
    description = {
      "Create a lock file, a data file or a table of keys.",
      "A file that is already there is left alone, and is an error only if it differs from what"
          + " was asked for. An empty one is initialised."
    },
    footer = {
      "  shmlock create /dev/shm/orders.lock --capacity 200 --mode 660",
      "  shmlock create /dev/shm/bank --size 64K",
      "  shmlock create /dev/shm/accounts.locks --keys 100000"
    })
public final class Create extends Subcommand {
  private static final String UNITS = "KMG";
  private static final int BITS_PER_UNIT = 10;
  private static final Pattern SIZE = Pattern.compile("(\\d{1,10})(?:([KMG])(?:IB)?)?");

  @Parameters(paramLabel = "FILE", description = "The new file.")
  private Path file = Path.of("");

  @Option(
      names = "--size",
      paramLabel = "BYTES",
      description = "Make a data file of so many zero bytes, such as 4096 or 16M: at most 1G.")
  private @Nullable String size;

  @Option(
      names = "--keys",
      paramLabel = "N",
      description = "Make a table in which so many keys can be in use at once: at most 1000000.")
  private @Nullable Integer keys;

  @Mixin private NewFile newFile = new NewFile();

  @Override
  public Integer call() {
    LockOptions options;
    Layout wanted;
    try {
      options = newFile.options();
      wanted = withContent(Layout.of(options.capacity()));
    } catch (IllegalArgumentException e) {
      throw misuse(String.valueOf(e.getMessage()));
    }
    String name = Arguments.name(file);
    boolean existed = hasContent();
    try (LockFile lock = LockFile.open(file, wanted, options.permissions())) {
      Layout made = lock.layout();
      String facts = contentOf(made) + NewFile.describe(file, made.capacity());
      if (made.extent() != wanted.extent() || !newFile.isMetBy(file, made.capacity())) {
        throw new Failure(
            ExitCode.CANNOT_CREATE,
            name
                + (existed ? ": already exists with " : ": was there already, and now has ")
                + facts
                + ". Use chmod for another mode; for anything else, stop its users and "
                + (made.kind() == Kind.DATA ? "move it away" : "delete it")
                + " first.");
      }
      out().println(Printable.of(name) + (existed ? ": exists with " : ": created with ") + facts);
      return ExitCode.OK;
    } catch (IOException e) {
      throw new Failure(ExitCode.CANNOT_CREATE, Failure.describe(e));
    }
  }

  /** An empty file is initialised, and keeps its mode. */
  private boolean hasContent() {
    try {
      return Files.size(file) > 0;
    } catch (IOException openSaysWhy) {
      return false;
    }
  }

  private Layout withContent(Layout lock) {
    if (size != null && keys != null) {
      throw new IllegalArgumentException("A file holds data (--size) or keys (--keys), not both");
    } else if (size != null) {
      return lock.with(Kind.DATA, bytes(size));
    }
    return keys == null ? lock : lock.with(Kind.KEYS, keys);
  }

  private static String contentOf(Layout layout) {
    return switch (layout.kind()) {
      case LOCK -> "";
      case DATA -> layout.extent() + " bytes of data, ";
      case KEYS -> "room for " + layout.extent() + " keys, ";
    };
  }

  private static long bytes(String size) {
    Matcher parts = SIZE.matcher(size.toUpperCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "the size must be a number of bytes up to 1G, such as 4096 or 16M, not '" + size + "'");
    }
    int units = parts.group(2) == null ? 0 : UNITS.indexOf(parts.group(2)) + 1;
    return Math.min(Long.parseLong(parts.group(1)), Long.MAX_VALUE >> (BITS_PER_UNIT * units))
        << (BITS_PER_UNIT * units);
  }
}
