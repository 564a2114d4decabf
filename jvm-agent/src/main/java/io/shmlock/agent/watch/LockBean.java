package io.shmlock.agent.watch;

import io.shmlock.LockSnapshot;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.Waiter;
import io.shmlock.agent.report.Wording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Answers JMX from the file, without joining the lock. */
final class LockBean implements LockMXBean {
  private final WatchedLock lock;

  LockBean(WatchedLock lock) {
    this.lock = lock;
  }

  @Override
  public String getFile() {
    return lock.path.toString();
  }

  @Override
  public String getState() {
    try {
      return snapshot().state().name();
    } catch (UncheckedIOException lost) {
      return "UNREADABLE";
    }
  }

  @Override
  public String getHolder() {
    return snapshot().holder().map(Wording::of).orElse("");
  }

  @Override
  public long getHolderPid() {
    return snapshot().holder().map(holder -> holder.member().pid()).orElse(0L);
  }

  @Override
  public long getHeldMillis() {
    return snapshot().holder().map(holder -> holder.heldAtLeast().toMillis()).orElse(0L);
  }

  @Override
  public List<String> getReaders() {
    return snapshot().readers().stream()
        .filter(reader -> reader.member().alive())
        .map(Wording::of)
        .toList();
  }

  @Override
  public int getReadHolds() {
    return snapshot().readHolds();
  }

  @Override
  public String getDrainingWriter() {
    return snapshot().drainingWriter().filter(Member::alive).map(Wording::of).orElse("");
  }

  @Override
  public List<String> getWaiters() {
    return snapshot().waiters().stream().map(LockBean::describe).toList();
  }

  @Override
  public int getQueueLength() {
    return snapshot().queueLength();
  }

  @Override
  public long getAcquisitions() {
    return snapshot().counters().acquisitions();
  }

  @Override
  public long getContended() {
    return snapshot().counters().contended();
  }

  @Override
  public long getAborts() {
    return snapshot().counters().aborts();
  }

  @Override
  public long getOwnerDeaths() {
    return snapshot().counters().ownerDeaths();
  }

  @Override
  public long getEpochs() {
    return snapshot().counters().epochs();
  }

  @Override
  public Percentiles getWaitNanos() {
    return lock.times().waits().percentiles();
  }

  @Override
  public Percentiles getHoldNanos() {
    return lock.times().holds().percentiles();
  }

  @Override
  public void resetPercentiles() {
    lock.times().waits().reset();
    lock.times().holds().reset();
  }

  private LockSnapshot snapshot() {
    try {
      return lock.identity.snapshot(lock.path);
    } catch (IOException e) {
      // Without its cause, whose class a remote client would not have.
      throw new UncheckedIOException(new IOException(e.getMessage()));
    }
  }

  private static String describe(Waiter waiter) {
    return Wording.of(waiter.member())
        + ": "
        + waiter.threads()
        + " waiting, the first for "
        + waiter.waited().toMillis()
        + " ms";
  }
}
