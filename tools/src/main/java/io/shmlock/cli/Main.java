package io.shmlock.cli;

import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.run.CtrlC;
import io.shmlock.cli.run.PlainLine;
import io.shmlock.cli.run.Request;
import io.shmlock.cli.run.Wrapper;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** The entry point. Starting is most of a short run, so a plain {@code run} goes round picocli. */
public final class Main {
  private Main() {}

  public static void main(String[] decoded) throws InterruptedException {
    String[] args = Arguments.exact(decoded);
    Thread warmUp = WarmUp.begin(args);
    Optional<Request> request = PlainLine.read(args);
    int code;
    try {
      code =
          request.isPresent() ? new Wrapper(request.get(), Main::tell).call() : Shmlock.run(args);
    } catch (Exception | LinkageError | VirtualMachineError e) {
      Failure failure = Failure.of(e);
      tell(String.valueOf(failure.getMessage()));
      code = failure.exitCode();
    }
    // JNA's library, once unpacked, is deleted only when it has been loaded.
    warmUp.join();
    if (code == ExitCode.OK && request.isPresent()) {
      ClassArchive.renewIfStale();
    }
    CtrlC.passOn(code);
    System.exit(code);
  }

  private static void tell(String message) {
    String line = "shmlock: " + Printable.of(message) + "\n";
    System.err.writeBytes(line.getBytes(StandardCharsets.UTF_8));
    System.err.flush();
  }
}
