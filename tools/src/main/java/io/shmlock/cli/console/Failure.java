package io.shmlock.cli.console;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** Ends a subcommand with one line on stderr and an {@link ExitCode}. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int exitCode;

  /** The message gives the cause and the remedy. It may hold any text, which is made printable. */
  public Failure(int exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  public int exitCode() {
    return exitCode;
  }

  /** The message of an I/O failure, with the cause that some of the JDK's leave to their type. */
  public static String describe(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof NoSuchFileException) {
      return message + ": does not exist";
    } else if (failure instanceof AccessDeniedException) {
      return message + ": permission denied";
    } else if (failure instanceof NotDirectoryException) {
      return message + ": is not a directory";
    } else if (failure instanceof FileAlreadyExistsException) {
      return message + ": already exists";
    }
    return message;
  }
}
