/**
 * A lock that the JVMs of one host share through a memory-mapped file. Start at {@link
 * io.shmlock.SharedLock}.
 */
@SuppressWarnings("requires-automatic")
module io.shmlock {
  requires io.shmlock.layout;
  requires static jdk.jfr;
  // Static, because Agrona 1 has another module name. WaitStrategy.idle reads whichever is there.
  requires static org.agrona;
  requires static org.jspecify;

  exports io.shmlock;
}
