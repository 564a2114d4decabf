package io.shmlock.agent.watch;

import io.shmlock.agent.options.Options;
import io.shmlock.agent.report.Log;
import io.shmlock.agent.report.Wording;
import io.shmlock.internal.copies.Membership;
import io.shmlock.internal.copies.RendezvousThread;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The one thread that watches. Every copy of the library tells it of each lock that opens. */
public final class Watchdog implements RendezvousThread.Party {
  private static final Duration DEFAULT_THRESHOLD = Duration.ofSeconds(5);
  private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** With more locks, looks come less often, so that their cost stays about 1% of a core. */
  private static final int LOCKS_PER_PAUSE = 150;

  private static final int LOOKS_PER_THRESHOLD = 4;

  private final RendezvousThread thread = RendezvousThread.of("watchdog", this);
  private final LongHolds longHolds = new LongHolds();
  private final LongReads longReads = new LongReads();
  private final Deadlocks deadlocks = new Deadlocks();
  private final Set<Class<?>> failuresLogged = new HashSet<>();

  /** Guarded by this monitor. */
  private final Map<FileIdentity, WatchedLock> locks = new HashMap<>();

  private int meetings;

  private volatile Optional<Duration> threshold = Optional.of(DEFAULT_THRESHOLD);
  private volatile boolean jmx = ModuleLayer.boot().findModule("java.management").isPresent();
  private @Nullable LockBeans beans;

  /** Applies the options, and starts the thread if this is the first call. */
  public void begin(Options options) {
    threshold = options.watchdog(threshold);
    jmx = options.jmx(jmx);
    if (!thread.isAlive()) {
      thread.start();
      thread.exchange(List.of());
    }
    LockSupport.unpark(thread);
  }

  /** Says what it does, for the user. */
  public String describe() {
    return threshold
            .map(limit -> "logging deadlocks and holds longer than " + Wording.of(limit))
            .orElse("the watchdog is off")
        + (jmx ? "; MBeans are under io.shmlock" : "; MBeans are off");
  }

  @Override
  public List<Map<String, Object>> exports() {
    return List.of();
  }

  @Override
  public synchronized void meet(Membership membership) {
    if (++meetings % LOCKS_PER_PAUSE == 0) {
      forgetClosed(); // Or a long pause would keep the histograms of many short-lived locks.
    }
    WatchedLock lock =
        locks.computeIfAbsent(FileIdentity.of(membership), key -> new WatchedLock(membership));
    if (lock.memberships.add(membership) && jmx) {
      lock.grantRation();
    }
  }

  private synchronized Set<WatchedLock> openLocks() {
    forgetClosed();
    return Set.copyOf(locks.values());
  }

  private void forgetClosed() {
    locks.values().forEach(lock -> lock.memberships.removeIf(membership -> !membership.isOpen()));
    locks.values().removeIf(lock -> lock.memberships.isEmpty());
  }

  @Override
  public void run() {
    long lastRound = System.nanoTime();
    while (true) {
      try {
        Thread.interrupted();
        LockSupport.parkNanos(pause());
        attempt(() -> threshold.ifPresent(limit -> longHolds.look(openLocks(), limit)));
        if (System.nanoTime() - lastRound >= ROUND_NANOS) {
          lastRound = System.nanoTime();
          attempt(() -> threshold.ifPresent(limit -> longReads.look(openLocks(), limit)));
          attempt(() -> threshold.ifPresent(limit -> deadlocks.look(openLocks())));
          attempt(() -> serveJmx(openLocks()));
        }
      } catch (Throwable passing) {
        // No heap even for a chore or its warning. The next round tries again.
      }
    }
  }

  /** It needs no heap, or the thread would spin while there is none. */
  private synchronized long pause() {
    Duration limit = threshold.orElse(DEFAULT_THRESHOLD);
    return Math.min(ROUND_NANOS, limit.toNanos() / LOOKS_PER_THRESHOLD)
        * (1 + locks.size() / LOCKS_PER_PAUSE);
  }

  private void serveJmx(Set<WatchedLock> open) {
    Set<WatchedLock> shown = jmx ? open : Set.of();
    shown.forEach(WatchedLock::grantRation);
    if (beans == null && !shown.isEmpty()) {
      beans = new LockBeans();
    }
    if (beans != null) {
      beans.showOnly(shown);
    }
  }

  private void attempt(Runnable chore) {
    try {
      chore.run();
    } catch (VirtualMachineError passing) {
      // Lack of memory, or a file that was truncated. The next round tries again.
    } catch (RuntimeException | LinkageError failure) {
      if (failuresLogged.add(failure.getClass())) {
        Log.say("warning: the watchdog skips what it cannot do: " + failure);
      }
    }
  }
}
