package io.shmlock.internal.waiting;

import io.shmlock.internal.DaemonThread;
import io.shmlock.layout.Host;
import java.security.PrivilegedAction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A pooled thread that sleeps on a futex for a parked client, and unparks it afterwards. A thread
 * in a futex wait of its own hears no interrupt, keeps its carrier, and looks runnable in a dump.
 *
 * <p>A relay passes the word's address to the kernel and never reads it, so it may outlast the
 * mapping. The pool's monitor guards every field that others use.
 */
public final class FutexRelay extends DaemonThread {
  private static final int MOST_THREADS = 64;
  private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Frees a relay that was cancelled just before its sleep began. */
  private static final long LONGEST_SLEEP_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** The JVM prints a warning for each thread that it cannot start. */
  private static final long NANOS_AFTER_A_FAILED_START = TimeUnit.SECONDS.toNanos(10);

  private static final Deque<FutexRelay> IDLE = new ArrayDeque<>(MOST_THREADS);
  private static int threads;
  private static long nextStart = System.nanoTime();

  private @Nullable Thread client;
  private @Nullable Host host;
  private int offset;
  private int expected;
  private int mask;
  private boolean retired;
  private boolean unpinned;

  private FutexRelay() {
    super("futex-relay");
  }

  /**
   * Has a relay sleep as {@link Host#sleep} does, for the calling thread.
   *
   * @param last what this method last returned to the caller, which goes on if it is in that sleep
   * @return null if no thread can be had
   */
  static @Nullable FutexRelay sleep(
      @Nullable FutexRelay last, Host host, int offset, int expected, int mask) {
    Thread client = Thread.currentThread();
    if (last != null) {
      if (last.serves(client, offset, expected, mask)) {
        return last;
      }
      last.cancel(client);
    }
    FutexRelay relay;
    synchronized (IDLE) {
      relay = IDLE.isEmpty() ? startAnother() : IDLE.pop();
      if (relay != null) {
        relay.client = client;
        relay.host = host;
        relay.offset = offset;
        relay.expected = expected;
        relay.mask = mask;
      }
    }
    LockSupport.unpark(relay);
    return relay;
  }

  /** Ends the idle relays now, rather than after their time. */
  public static void retireIdle() {
    synchronized (IDLE) {
      while (!IDLE.isEmpty()) {
        FutexRelay relay = IDLE.pop();
        relay.retired = true;
        LockSupport.unpark(relay);
      }
    }
  }

  /** Ends a client's sleep, or the relay could swallow the one wake-up that a death brings. */
  void cancel(Thread of) {
    Host sleepingIn;
    int word;
    int bits;
    synchronized (IDLE) {
      sleepingIn = client == of ? host : null;
      if (sleepingIn == null) {
        return;
      }
      client = null;
      word = offset;
      bits = mask;
    }
    sleepingIn.wake(word, bits);
  }

  @Override
  public void run() {
    try {
      while (awaitClient()) {
        relay();
      }
    } catch (VirtualMachineError noMemory) {
      // A client's park has a limit, and its next sleep gets another relay.
    } finally {
      synchronized (IDLE) {
        client = null;
        threads--;
        IDLE.remove(this);
      }
    }
  }

  private static @Nullable FutexRelay startAnother() {
    if (threads == MOST_THREADS || System.nanoTime() - nextStart < 0) {
      return null;
    }
    FutexRelay relay = null;
    try {
      relay =
          isolated(
              new PrivilegedAction<FutexRelay>() {
                @Override
                public FutexRelay run() {
                  return new FutexRelay();
                }
              });
      relay.start();
      threads++;
      return relay;
    } catch (OutOfMemoryError noHeapOrNoThread) {
      if (relay != null) {
        nextStart = System.nanoTime() + NANOS_AFTER_A_FAILED_START;
      }
      return null;
    }
  }

  private boolean serves(Thread thread, int word, int value, int bits) {
    synchronized (IDLE) {
      return client == thread && offset == word && expected == value && mask == bits;
    }
  }

  private boolean isCancelled() {
    synchronized (IDLE) {
      return client == null;
    }
  }

  private boolean awaitClient() {
    long end = System.nanoTime() + KEEP_ALIVE_NANOS;
    while (true) {
      long left = end - System.nanoTime();
      synchronized (IDLE) {
        if (host != null) {
          return true;
        }
        if (retired || left <= 0 || Thread.interrupted()) {
          IDLE.remove(this);
          return false;
        }
      }
      LockSupport.parkNanos(left);
    }
  }

  /** The request does not change while the relay is out of the pool. */
  private void relay() {
    Host sleepingIn;
    synchronized (IDLE) {
      sleepingIn = client != null ? host : null;
    }
    try {
      if (sleepingIn != null) {
        if (!unpinned) {
          unpinned = true;
          sleepingIn.unpinThisThread();
        }
        sleepingIn.sleep(offset, expected, mask, LONGEST_SLEEP_NANOS);
        if (isCancelled()) {
          // The cancel may have come before the sleep, and this wake-up be somebody else's.
          sleepingIn.wake(offset, mask);
        }
      }
    } catch (RuntimeException fileIsGone) {
      // The client finds out at its next look.
    }
    Thread woken;
    synchronized (IDLE) {
      woken = client;
      client = null;
      host = null;
      IDLE.push(this);
    }
    LockSupport.unpark(woken);
  }
}
