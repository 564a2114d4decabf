package io.shmlock.process.puppet;

import java.io.IOException;
import java.nio.file.Path;
import jdk.jfr.Recording;

/** A recording that enables nothing itself, and so has the events that are on by default. */
final class Flight {
  private final Recording recording = new Recording();

  Flight() throws ClassNotFoundException {
    recording.start();
    // Registering the event types could use up the whole of a timed wait.
    Class.forName("io.shmlock.internal.events.Recorded");
  }

  void dump(Path file) throws IOException {
    recording.stop();
    recording.dump(file);
    recording.close();
  }
}
