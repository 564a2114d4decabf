package io.shmlock.cli;

import io.shmlock.LockOptions;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates a lock file ahead of its users, who would otherwise choose its capacity and mode. */
@Command(
    name = "create",
    description = {
      "Create a lock file with a chosen capacity and mode.",
      "A lock file that is already there is left alone, and is an error only if it differs from"
          + " what was asked for."
    },
    footer = "  shmlock create /dev/shm/orders.lock --capacity 200 --mode 660")
final class Create extends Subcommand {
  private static final String ALL_PERMISSIONS = "rwxrwxrwx";

  @Parameters(paramLabel = "FILE", description = "The lock file.")
  private Path file = Path.of("");

  @Option(
      names = "--capacity",
      paramLabel = "N",
      description = "How many processes can have it open at once: 1 to 7776 (default 64).")
  private @Nullable Integer capacity;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "Its permissions in octal, whatever the umask (default 600).")
  private @Nullable String mode;

  @Override
  public Integer call() {
    LockOptions options = options();
    String name = Arguments.name(file);
    boolean existed = Files.exists(file);
    try (LockFile lock = LockFile.open(file, options.capacity(), options.permissions())) {
      int slots = lock.layout().capacity();
      Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(file);
      String facts = "capacity " + slots + " and mode " + octal(permissions);
      if ((capacity != null && slots != options.capacity())
          || (mode != null && !permissions.equals(options.permissions()))) {
        throw new Failure(
            ExitCode.CANNOT_CREATE,
            name
                + ": already exists with "
                + facts
                + ". Use chmod for another mode; for another capacity, stop its users and delete"
                + " it first.");
      }
      out().println(Printable.of(name) + (existed ? ": exists with " : ": created with ") + facts);
      return ExitCode.OK;
    } catch (IOException e) {
      throw new Failure(ExitCode.CANNOT_CREATE, Failure.describe(e));
    }
  }

  private LockOptions options() {
    try {
      LockOptions options = LockOptions.defaults();
      options = capacity == null ? options : options.withCapacity(capacity);
      return mode == null ? options : options.withPermissions(permissions(mode));
    } catch (IllegalArgumentException e) {
      throw misuse(String.valueOf(e.getMessage()));
    }
  }

  private static Set<PosixFilePermission> permissions(String octal) {
    if (!octal.matches("0?[0-7]{3}")) {
      throw new IllegalArgumentException(
          "the mode must be three octal digits, such as 660, not '" + octal + "'");
    }
    int bits = Integer.parseInt(octal, 8);
    char[] letters = ALL_PERMISSIONS.toCharArray();
    for (int i = letters.length - 1; i >= 0; i--, bits >>= 1) {
      letters[i] = (bits & 1) == 0 ? '-' : letters[i];
    }
    return PosixFilePermissions.fromString(new String(letters));
  }

  private static String octal(Set<PosixFilePermission> permissions) {
    String bits = PosixFilePermissions.toString(permissions).replaceAll("\\w", "1");
    return "%03o".formatted(Integer.parseInt(bits.replace('-', '0'), 2));
  }
}
