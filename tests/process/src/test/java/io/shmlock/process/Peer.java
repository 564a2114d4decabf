package io.shmlock.process;

import io.shmlock.harness.Child;

/** A child JVM. As an {@link Actor} it is its thread named "first". */
final class Peer extends Actor {
  Peer(Child process) {
    super(process, "first");
  }

  Peer open(String... options) {
    run("open", (Object[]) options);
    return this;
  }

  /** The thread of this name, which its first command starts. "virtual..." makes it virtual. */
  Actor thread(String name) {
    return new Actor(process(), name);
  }

  long pid() {
    return process().pid();
  }

  void kill() {
    process().kill();
  }

  void stop() {
    process().stop();
  }

  void resume() {
    process().resume();
  }
}
