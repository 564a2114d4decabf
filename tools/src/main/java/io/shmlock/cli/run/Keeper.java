package io.shmlock.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Native;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A small shell beside the command, which shares the member's claim as the command does. If the
 * wrapper is killed, it keeps the claim until the command ends, so the lock stays held even for a
 * command that closes the descriptors it does not know, as ssh and sudo do. See keeper.sh.
 */
final class Keeper implements AutoCloseable {
  /** In the command's environment: the wrapper's pid. */
  static final String MARKER = "SHMLOCK_PID";

  private final ChildProcess shell;
  private final int pipe;

  private Keeper(ChildProcess shell, int pipe) {
    this.shell = shell;
    this.pipe = pipe;
  }

  static Keeper start(LockFile file) throws IOException, SystemCallException {
    byte[] script;
    try (InputStream in = Objects.requireNonNull(Keeper.class.getResourceAsStream("keeper.sh"))) {
      // It is shown by ps, so it goes without its comments.
      script = new String(in.readAllBytes(), UTF_8).replaceAll("(?m)^ *#.*\n", "").getBytes(UTF_8);
    }
    int[] ends = new int[2];
    if (Posix.pipe2(ends, Posix.O_CLOEXEC) != 0) {
      throw new IOException("cannot make a pipe: " + Posix.strerror(Native.getLastError()));
    }
    try {
      Posix.fcntl(ends[0], Posix.F_SETFD, 0);
      List<byte[]> command =
          List.of(
              bytes("/bin/sh"),
              bytes("-c"),
              script,
              bytes("shmlock-keeper"),
              bytes(Integer.toString(ends[0])),
              bytes(MARKER + "=" + ProcessHandle.current().pid()));
      return new Keeper(file.startHeir(command, Map.of()), ends[1]);
    } finally {
      Posix.close(ends[0]);
    }
  }

  void guard(ChildProcess command) {
    tell(Long.toString(command.pid()));
  }

  /**
   * Has SIGINT sent to the command, unless the whole process group has just had it, as from Ctrl-C.
   * Many programs take a second one as an order to stop at once.
   *
   * @return false if the keeper has gone
   */
  boolean relayInterrupt() {
    return tell("INT");
  }

  @Override
  public void close() throws SystemCallException {
    shell.signal(Posix.SIGKILL);
    shell.waitFor();
    Posix.close(pipe);
  }

  private boolean tell(String line) {
    byte[] bytes = bytes(line + "\n");
    return Posix.write(pipe, bytes, bytes.length) == bytes.length;
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
