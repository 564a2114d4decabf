package io.shmlock.layout.os;

import static io.shmlock.layout.os.Mapping.MAP_ANONYMOUS;
import static io.shmlock.layout.os.Mapping.MAP_FIXED;
import static io.shmlock.layout.os.Mapping.MAP_PRIVATE;
import static io.shmlock.layout.os.Mapping.MAP_SHARED;
import static io.shmlock.layout.os.Mapping.PROT_READ;
import static io.shmlock.layout.os.Mapping.PROT_WRITE;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ties a word of a file to the life of a thread: when the thread ends and the word holds its id,
 * the kernel marks the word.
 *
 * <pre>
 *   |&lt;-- window: a page of the file, or private --&gt;|&lt;-- always private --&gt;|
 *                                     | futex word ... | list pointers |
 *                                     |&lt;--------- robust mutex -------&gt;|
 * </pre>
 *
 * <p>The thread locks the mutex once, while both pages are private, and never unlocks it. Binding
 * and unbinding only change what the window shows, which any thread can do. So libc never works on
 * the file's memory, and no pointer ever lies there. The mutex stays on the thread's robust list,
 * so its pages stay mapped until the kernel has walked that list.
 */
public final class Anchor {
  static final int PAGE = 4096;

  /** Far below the 2,048 entries after which the kernel stops walking a robust list. */
  static final int MAX_PER_THREAD = 128;

  private static final int READ_WRITE = PROT_READ | PROT_WRITE;
  private static final int PRIVATE_MEMORY = MAP_PRIVATE | MAP_ANONYMOUS;

  /** Every anchor of the process. Its monitor guards it and {@link #bound}. */
  private static final List<Anchor> ALL = new ArrayList<>();

  private final WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());
  private final int threadId;
  private final long window;
  private final int place;
  private boolean bound;

  private Anchor(int threadId, long window, int place) {
    this.threadId = threadId;
    this.window = window;
    this.place = place;
  }

  /**
   * Ties the word at {@code offset}, in the last 24 bytes of a page, to the calling thread. The
   * caller then stores {@link #threadId} there.
   *
   * @return null if this thread, libc or kernel cannot do it
   */
  public static @Nullable Anchor bind(Descriptor file, int offset) {
    int place = offset % PAGE;
    if (place + RobustMutex.LIST < PAGE || place % Long.BYTES != 0) {
      throw new IllegalArgumentException("no mutex fits at offset " + offset);
    }
    if (isVirtual(Thread.currentThread()) || !RobustMutex.AS_EXPECTED) {
      return null;
    }
    synchronized (ALL) {
      sweep();
      Anchor anchor = reuseOrCreate(place);
      if (anchor == null || !anchor.show(MAP_SHARED, file.number(), offset - place)) {
        return null;
      }
      anchor.bound = true;
      return anchor;
    }
  }

  public int threadId() {
    return threadId;
  }

  /** Unties the word, from any thread. Call it once for each {@link #bind}. */
  public void unbind() {
    synchronized (ALL) {
      bound = false;
      if (!show(PRIVATE_MEMORY, -1, 0)) {
        // Out of mappings. A hole serves too: the kernel ends its walk at a word it cannot read.
        Libc.munmap(window, PAGE);
      }
      sweep();
    }
  }

  /** Frees the unbound anchors of threads that are gone. */
  public static void sweep() {
    synchronized (ALL) {
      for (int i = ALL.size() - 1; i >= 0; i--) {
        Anchor anchor = ALL.get(i);
        if (!anchor.bound && anchor.threadIsGone()) {
          ALL.remove(i);
          Libc.munmap(anchor.window, 2 * PAGE);
        }
      }
    }
  }

  /** How many anchors the process has. */
  static int count() {
    synchronized (ALL) {
      return ALL.size();
    }
  }

  private static @Nullable Anchor reuseOrCreate(int place) {
    int threadId = ThisProcess.threadId();
    int owned = 0;
    for (Anchor anchor : ALL) {
      if (anchor.threadId == threadId) {
        // The id alone will not do: it may have been an earlier thread's.
        if (!anchor.bound
            && anchor.place == place
            && anchor.thread.refersTo(Thread.currentThread())) {
          return anchor;
        }
        owned++;
      }
    }
    if (owned >= MAX_PER_THREAD) {
      return null;
    }
    long window = Libc.mmap(0, 2 * PAGE, READ_WRITE, PRIVATE_MEMORY, -1, 0);
    if (window == -1) {
      return null;
    }
    if (!RobustMutex.createLocked(window + place)) {
      Libc.munmap(window, 2 * PAGE);
      return null;
    }
    Anchor anchor = new Anchor(threadId, window, place);
    ALL.add(anchor);
    return anchor;
  }

  /** Changes the window. A failure may leave a hole for others to map, so it ends the anchor. */
  private boolean show(int flags, int descriptor, int offset) {
    if (Libc.mmap(window, PAGE, READ_WRITE, flags | MAP_FIXED, descriptor, offset) == window) {
      return true;
    }
    ALL.remove(this);
    return false;
  }

  /** A Java thread ends before its native thread does, and one attached by JNI long before. */
  private boolean threadIsGone() {
    Thread javaThread = thread.get();
    return (javaThread == null || !javaThread.isAlive()) && ThisProcess.isGone(threadId);
  }

  /** Java 17 has no Thread.isVirtual. The classes of virtual threads are the JDK's and final. */
  private static boolean isVirtual(Thread thread) {
    Class<?> type = thread.getClass();
    return type.getClassLoader() == null && type.getName().endsWith("VirtualThread");
  }
}
