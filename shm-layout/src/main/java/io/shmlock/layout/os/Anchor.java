package io.shmlock.layout.os;

import static io.shmlock.layout.os.Mapping.MAP_FIXED;
import static io.shmlock.layout.os.Mapping.MAP_SHARED;
import static io.shmlock.layout.os.Mapping.PROT_READ;
import static io.shmlock.layout.os.Mapping.PROT_WRITE;

import java.nio.LongBuffer;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Ties a word of a file to the life of one thread after another: when the thread ends and the word
 * holds its id, the kernel marks the word. One thread calls at a time.
 *
 * <pre>
 *   |&lt;-- window: a page of the file --&gt;|&lt;-- private --&gt;|
 *                           | word ... | its entry in the thread's robust list
 * </pre>
 *
 * <p>The kernel finds a word at a fixed distance before its entry. So no pointer ever lies in the
 * file, and libc never works on the file's memory. Only making and closing an anchor maps anything.
 */
public final class Anchor {
  /** What {@link #bind} returns where there is no thread to name. */
  public static final int UNBOUND = 0;

  /** Each takes two of a process's 65,530 mappings, and a JVM that runs out of those crashes. */
  public static final int MOST = 4096;

  static final int PAGE = 4096;

  private static final AtomicInteger OPEN = new AtomicInteger();

  private final Mapping window;
  private final long entry;
  private final LongBuffer next;
  private @Nullable RobustListSlot slot;
  private boolean counted;
  private boolean closing;

  private Anchor(long window, int place) {
    this.window = new Mapping(window, 2 * PAGE);
    this.entry = window + place + RobustMutex.ENTRY;
    this.next = NativeAccess.view(entry, Long.BYTES).asLongBuffer();
  }

  /** Tells whether this libc and kernel can do it. The first call warms the way to a binding. */
  public static boolean works() {
    return RobustListSlot.WORKS;
  }

  /** Java 17 has no Thread.isVirtual. The classes of virtual threads are the JDK's and final. */
  public static boolean suitsThisThread() {
    Class<?> type = Thread.currentThread().getClass();
    return type == Thread.class
        || type.getClassLoader() != null
        || !type.getName().endsWith("VirtualThread");
  }

  /**
   * Makes an anchor for the word at {@code offset}, in the last 24 bytes of a page. It must {@link
   * #works work} here.
   *
   * @return null if there are {@link #MOST}, or the process can map no more
   */
  public static @Nullable Anchor of(Descriptor file, int offset) {
    int place = offset % PAGE;
    if (place + RobustMutex.ENTRY <= PAGE || place % Long.BYTES != 0) {
      throw new IllegalArgumentException("no futex word fits at offset " + offset);
    }
    long window = OPEN.get() < MOST ? Mapping.privateMemory(2 * PAGE) : -1;
    if (window == -1) {
      return null;
    }
    // The file is mapped last. A window that a failure had lost would keep its flock(2) lock.
    Anchor anchor = new Anchor(window, place);
    int flags = MAP_SHARED | MAP_FIXED;
    if (Libc.mmap(window, PAGE, PROT_READ | PROT_WRITE, flags, file.number(), offset - place)
        != window) {
      Libc.munmap(window + PAGE, PAGE); // The first page may be a hole that others have mapped.
      return null;
    }
    OPEN.incrementAndGet();
    anchor.counted = true;
    return anchor;
  }

  /** Frees what is left of the bindings of threads that are gone. */
  public static void sweep() {
    RobustListSlot.sweep();
  }

  /**
   * Ties the word to the calling thread, which must {@link #suitsThisThread suit}, and to no other.
   *
   * @return the id for the caller to store in the word, or {@link #UNBOUND} if the thread has too
   *     many anchors
   */
  public int bind() {
    unbind();
    RobustListSlot taken = RobustListSlot.take();
    if (taken == null) {
      return UNBOUND;
    }
    slot = taken;
    next.put(0, taken.successor());
    taken.put(entry);
    return taken.threadId();
  }

  public boolean isBound() {
    return slot != null;
  }

  /** Unties the word, from any thread. After this the thread's end leaves it alone. */
  public void unbind() {
    RobustListSlot taken = slot;
    if (taken != null) {
      taken.empty();
      slot = null;
      taken.giveBack();
    }
  }

  /** Tells whether this may wait for the next thread, or must be closed now that it is unbound. */
  public boolean isWorthKeeping() {
    return !closing && OPEN.get() <= MOST / 2;
  }

  /** Unties and unmaps the word. It can be repeated, and no binding may follow it. */
  public void close() {
    closing = true;
    unbind();
    window.close();
    if (counted) {
      OPEN.decrementAndGet();
      counted = false;
    }
  }
}
