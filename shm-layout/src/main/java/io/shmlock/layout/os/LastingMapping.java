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
  /** A mapping starts at a multiple of the kernel's page, which on AArch64 may be this long. */
  private static final int LARGEST_PAGE = 1 << 16;

  private static final ReferenceQueue<Object> UNREACHABLE = new ReferenceQueue<>();

  /** Guarded by its own monitor. */
  private static final Set<Lease> LEASES = new HashSet<>();

  private final Mapping pages;
  private final long slack;

  private LastingMapping(Mapping pages, long slack) {
    this.pages = pages;
    this.slack = slack;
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
    long slack = offset % LARGEST_PAGE;
    // In one expression, for the reason that Mapping.of gives.
    return new LastingMapping(Mapping.of(file, offset - slack, slack + length, true), slack);
  }

  public long address() {
    return pages.address() + slack;
  }

  /** Has a later {@link #of} unmap this, once the one object that leads here is unreachable. */
  public void keepFor(Object user) {
    synchronized (LEASES) {
      LEASES.add(new Lease(user, this));
    }
  }

  /** As {@link Mapping#detach}. The caller keeps the user reachable. */
  public void detach(boolean writable) throws SystemCallException {
    pages.detach(writable);
  }

  /** It acts once: a {@link #keepFor} that has thrown may have left its lease all the same. */
  public void unmap() {
    pages.close();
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
