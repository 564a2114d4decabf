package io.shmlock.layout.os;

import static io.shmlock.layout.os.RobustMutex.ENTRY;

import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Room for one entry in a thread's robust list, which the kernel walks when the thread ends.
 *
 * <pre>
 *   ... -&gt; FIRST -&gt; SECOND -&gt; the entry, if any -&gt; LAST -&gt; ...
 * </pre>
 *
 * <p>The thread locks three private robust mutexes and never unlocks them. libc changes the link
 * between two mutexes only when one of them is unlocked, so it never meets the entry. The kernel
 * marks FIRST before it follows that link, and LAST when it is done with the entry and the slot.
 * The slot then serves another thread, and until then its memory must stay.
 */
final class RobustListSlot {
  /** Each takes four of the 2,048 entries after which the kernel stops walking a robust list. */
  static final int MAX_PER_THREAD = 128;

  private static final int FIRST = 0;
  private static final int SECOND = FIRST + RobustMutex.LENGTH;
  private static final int LAST = SECOND + RobustMutex.LENGTH;
  private static final int LENGTH = LAST + RobustMutex.LENGTH;
  private static final int NOBODY = 0;
  private static final long POLL_NANOS = 10_000;

  /** Every slot of the process. Its monitor guards it and the slots that are not taken. */
  private static final List<RobustListSlot> ALL = new ArrayList<>();

  /** Whether this libc lays its mutexes out as expected. */
  static final boolean WORKS = RobustMutex.AVAILABLE && rehearse();

  private final long address;
  private final LongBuffer memory;
  private @Nullable WeakReference<Thread> thread;
  private boolean taken;

  private RobustListSlot(long address) {
    this.address = address;
    this.memory = NativeAccess.view(address, LENGTH).asLongBuffer();
  }

  /** Returns an empty slot in the calling thread's list, or null if it can have no more. */
  static @Nullable RobustListSlot take() {
    synchronized (ALL) {
      RobustListSlot spent = null;
      int spentCount = 0;
      for (int i = 0; i < ALL.size(); i++) {
        RobustListSlot slot = ALL.get(i);
        if (slot.taken) {
          continue;
        }
        if (slot.threadId() == NOBODY) {
          spent = spent == null ? slot : spent;
          spentCount++;
        } else if (slot.isOfCallingThread()) {
          slot.taken = true;
          return slot;
        }
      }
      if (ALL.size() - spentCount >= MAX_PER_THREAD
          && countInListOf(ThisProcess.threadId()) >= MAX_PER_THREAD) {
        return null;
      }
      RobustListSlot slot = spent;
      if (slot == null) {
        slot = create();
        if (slot == null) {
          return null;
        }
        ALL.add(slot);
      }
      WeakReference<Thread> caller = new WeakReference<>(Thread.currentThread());
      // If this throws halfway, the slot serves nobody until this thread has ended.
      boolean joined = slot.join();
      slot.thread = caller;
      slot.taken = true; // For good, if libc has refused.
      return joined ? slot : null;
    }
  }

  /** Frees the slots of threads that are gone. Without this they wait to be used again. */
  static void sweep() {
    synchronized (ALL) {
      for (int i = ALL.size() - 1; i >= 0; i--) {
        RobustListSlot slot = ALL.get(i);
        if (!slot.taken && slot.isInNoList()) {
          ALL.remove(i);
          Libc.munmap(slot.address, LENGTH);
        }
      }
    }
  }

  /** The thread whose list has the slot. The kernel clears it as it marks LAST. */
  int threadId() {
    return (int) read(LAST) & RobustMutex.FUTEX_TID_MASK;
  }

  /** What an entry must hold before it is put in. */
  long successor() {
    return address + LAST + ENTRY;
  }

  void put(long entry) {
    VarHandle.storeStoreFence(); // A kill may start the walk at any moment.
    memory.put((SECOND + ENTRY) / Long.BYTES, entry);
  }

  /**
   * Takes the entry out, from any thread. When this returns, the kernel will not touch it again:
   * either the walk has yet to mark FIRST and will see the new link, or it is waited for.
   */
  void empty() {
    put(successor());
    VarHandle.fullFence();
    while ((read(FIRST) & RobustMutex.FUTEX_OWNER_DIED) != 0 && !isInNoList()) {
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  /** Gives back an empty slot. Call it once for each {@link #take}. */
  void giveBack() {
    synchronized (ALL) {
      taken = false;
    }
  }

  /** By id, since a native thread is a new Thread each time that it attaches to the JVM. */
  private static int countInListOf(int threadId) {
    int count = 0;
    for (int i = 0; i < ALL.size(); i++) {
      if (ALL.get(i).threadId() == threadId) {
        count++;
      }
    }
    return count;
  }

  private static @Nullable RobustListSlot create() {
    long address = Mapping.privateMemory(LENGTH);
    if (address == -1) {
      return null;
    }
    RobustListSlot slot = null;
    try {
      if (RobustMutex.initialise(address + FIRST)
          && RobustMutex.initialise(address + SECOND)
          && RobustMutex.initialise(address + LAST)) {
        slot = new RobustListSlot(address);
      }
      return slot;
    } finally {
      if (slot == null) {
        Libc.munmap(address, LENGTH);
      }
    }
  }

  /** libc puts each mutex at the front of the list. */
  private boolean join() {
    return RobustMutex.lock(address + LAST)
        && RobustMutex.lock(address + SECOND)
        && RobustMutex.lock(address + FIRST);
  }

  /** A walk ends early at an entry that it cannot read, as in a truncated file. */
  private boolean isInNoList() {
    int threadId = threadId();
    return threadId == NOBODY || ThisProcess.isGone(threadId);
  }

  /** On Java 17, refersTo is a call into the VM until the optimising compiler has seen it. */
  private boolean isOfCallingThread() {
    return thread != null && thread.get() == Thread.currentThread();
  }

  private long read(int offset) {
    long word = memory.get(offset / Long.BYTES);
    VarHandle.acquireFence();
    return word;
  }

  /** Checks a slot against the picture above, and undoes every step. */
  private static boolean rehearse() {
    RobustListSlot slot = create();
    if (slot == null) {
      return false;
    }
    boolean expected =
        slot.join()
            && slot.threadId() == ThisProcess.threadId()
            && slot.read(FIRST + ENTRY) == slot.address + SECOND + ENTRY
            && slot.read(SECOND + ENTRY) == slot.successor();
    if (expected) {
      slot.empty();
    }
    for (int mutex = FIRST; mutex < LENGTH; mutex += RobustMutex.LENGTH) {
      RobustMutex.unlock(slot.address + mutex);
    }
    Libc.munmap(slot.address, LENGTH);
    return expected;
  }
}
