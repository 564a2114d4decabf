package io.shmlock.cli;

import io.shmlock.layout.file.MemoryAccess;
import io.shmlock.layout.os.NativeAccess;
import java.util.Properties;

/** Shortens the start, which is most of a run: JNA and Agrona load while picocli parses. */
final class WarmUp extends Thread {
  private WarmUp() {
    super("warm-up");
  }

  static Thread begin(String[] args) {
    Properties properties = System.getProperties();
    // Left unset, this makes JNA start ldconfig to list directories that libc does not need.
    properties.putIfAbsent("jna.platform.library.path", "");
    properties.putIfAbsent("picocli.converters.excludes", "java.sql.*,java.time.*");
    properties.putIfAbsent("picocli.disable.closures", "true");
    Thread thread = new WarmUp();
    // Without a second argument there is seldom a file to open.
    if (args.length > 1) {
      thread.start();
    }
    return thread;
  }

  @Override
  public void run() {
    if (NativeAccess.obstacle() == null) {
      MemoryAccess.name();
    }
  }
}
