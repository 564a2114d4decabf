package io.shmlock.layout.os;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.HashSet;
import java.util.Set;

/**
 * A shared mapping for readers that nobody counts. Closing it lets go of the file at once, but
 * leaves zeros at its addresses, which are given back only when no thread can have them any more.
 */
public final class LastingMapping {
  private static final int MAP_NORESERVE = 0x4000;

  /** A mapping starts at a multiple of the kernel's page, which on AArch64 may be this long. */
  private static final int LARGEST_PAGE = 1 << 16;

  private static final ReferenceQueue<Object> UNREACHABLE = new ReferenceQueue<>();

  /** Guarded by its own monitor. */
  private static final Set<Lease> LEASES = new HashSet<>();

  private final long address;
  private final long length;
  private final long slack;
  private boolean unmapped;

  private LastingMapping(long address, long length, long slack) {
    this.slack = slack;
    this.address = address;
    this.length = length;
  }

  private static final class Lease extends PhantomReference<Object> {
    final LastingMapping mapping;

    Lease(Object user, LastingMapping mapping) {
      super(user, UNREACHABLE);
      this.mapping = mapping;
    }
  }

  /** Maps a part of a file. The caller goes on to {@link #keepFor}, or else to {@link #unmap}. */
  public static LastingMapping of(Descriptor file, long offset, long length)
      throws SystemCallException {
    unmapUnreachable();
    int protection = Mapping.PROT_READ | Mapping.PROT_WRITE;
    long slack = offset % LARGEST_PAGE;
    // In one expression, for the reason that Mapping.of gives.
    return new LastingMapping(
        Mapping.share(file, offset - slack, slack + length, protection), slack + length, slack);
  }

  public long address() {
    return address + slack;
  }

  /** Has a later {@link #of} unmap this, once the one object that leads here is unreachable. */
  public void keepFor(Object user) {
    synchronized (LEASES) {
      LEASES.add(new Lease(user, this));
    }
  }

  /**
   * Puts private zeros in the file's place, in one step. The caller keeps the user reachable.
   *
   * @param writable false if no thread can write any more, so that the kernel need promise nothing
   */
  public void detach(boolean writable) throws SystemCallException {
    int protection = writable ? Mapping.PROT_READ | Mapping.PROT_WRITE : Mapping.PROT_READ;
    int flags = Mapping.MAP_PRIVATE | Mapping.MAP_ANONYMOUS | Mapping.MAP_FIXED | MAP_NORESERVE;
    SystemCallException.check("mmap", Libc.mmap(address, length, protection, flags, -1, 0));
  }

  /** It acts once: a {@link #keepFor} that has thrown may have left its lease all the same. */
  public synchronized void unmap() {
    if (!unmapped) {
      unmapped = true;
      try {
        Libc.munmap(address, length);
      } catch (StackOverflowError beforeTheCall) {
        unmapped = false;
        throw beforeTheCall;
      }
    }
  }

  private static void unmapUnreachable() {
    synchronized (LEASES) {
      for (Reference<?> gone = UNREACHABLE.poll(); gone != null; gone = UNREACHABLE.poll()) {
        LEASES.remove(gone);
        ((Lease) gone).mapping.unmap();
      }
    }
  }
}
