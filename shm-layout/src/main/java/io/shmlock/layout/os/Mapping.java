package io.shmlock.layout.os;

import java.nio.ByteBuffer;

/** A shared mapping of a file, which ends when it is closed and not when it is collected. */
public sealed class Mapping implements AutoCloseable permits ChannelMapping {
  /** The address of a mapping that can be reached only through its {@link #buffer}. */
  public static final long NO_ADDRESS = 0;

  static final int PROT_READ = 1;
  static final int PROT_WRITE = 2;
  static final int MAP_SHARED = 1;
  static final int MAP_PRIVATE = 2;
  static final int MAP_FIXED = 0x10;
  static final int MAP_ANONYMOUS = 0x20;
  private static final int MAP_NORESERVE = 0x4000;

  private final long address;
  private final long length;
  private boolean closed;

  Mapping(long address, long length) {
    this.address = address;
    this.length = length;
  }

  public static Mapping of(Descriptor file, int length, boolean writable)
      throws SystemCallException {
    return of(file, 0, length, writable);
  }

  static Mapping of(Descriptor file, long offset, long length, boolean writable)
      throws SystemCallException {
    // Java allocates before it evaluates the arguments, so a full heap cannot lose the mapping.
    return new Mapping(
        SystemCallException.check(
            "mmap", Libc.mmap(0, length, protection(writable), MAP_SHARED, file.number(), offset)),
        length);
  }

  /** Maps zeros that only munmap takes away. Returns their address, or -1. */
  static long privateMemory(int length) {
    return Libc.mmap(0, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  }

  public long address() {
    return address;
  }

  public int length() {
    return Math.toIntExact(length);
  }

  /** Returns a view that must not be touched after {@link #close}. */
  public ByteBuffer buffer() {
    return NativeAccess.view(address, length());
  }

  /**
   * Puts private zeros in the file's place, in one step and at the same address, so that threads
   * that are using the mapping can no longer fault. It is for a mapping of a descriptor.
   *
   * @param writable false if no thread can write any more, so that the kernel need promise nothing
   */
  public synchronized void detach(boolean writable) throws SystemCallException {
    if (!closed) {
      int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_NORESERVE;
      SystemCallException.check(
          "mmap", Libc.mmap(address, length, protection(writable), flags, -1, 0));
    }
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try {
        Libc.munmap(address, length);
      } catch (StackOverflowError beforeTheCall) {
        closed = false; // Anything else may come after it, and the address may be another's then.
        throw beforeTheCall;
      }
    }
  }

  private static int protection(boolean writable) {
    return writable ? PROT_READ | PROT_WRITE : PROT_READ;
  }
}
