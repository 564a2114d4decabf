package io.shmlock.internal.lifetime;

import io.shmlock.internal.condition.WaitSet;
import io.shmlock.internal.copies.MembershipProxy;
import io.shmlock.internal.events.Events;
import io.shmlock.internal.fairness.Barging;
import io.shmlock.internal.fairness.HolderPreemption;
import io.shmlock.internal.fairness.Quantum;
import io.shmlock.internal.fairness.Tenure;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.localqueue.LocalQueue;
import io.shmlock.internal.membership.Identities;
import io.shmlock.internal.ownership.Owners;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.ownership.Passage;
import io.shmlock.internal.readers.Admission;
import io.shmlock.internal.tree.PassageLost;
import io.shmlock.internal.waiting.FutexRelay;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Threads;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.BellWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.HoldStamp;
import io.shmlock.layout.Host;
import io.shmlock.layout.ReaderWord;
import io.shmlock.layout.Tally;
import io.shmlock.layout.TreeWord;
import io.shmlock.layout.file.LockFile;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * Loads and links what only passages use. Done on first use, that would add to the first passage
 * and the first takeover, and it would fail on a full heap, where a thread must still get out.
 */
final class Preload {
  /** Guarded by the monitor of {@link OpenLocks}. */
  private static boolean done;

  private Preload() {}

  static void run(LockFile file) {
    if (!done) {
      initialiseClasses();
      Owners.preload();
      // These do nothing but link what they call.
      Events.waitBegan();
      FutexRelay.retireIdle();
      file.host().roll(2);
      file.words().getAndAdd(Header.ALARM, 0);
      file.host().wake(Header.MAGIC, Host.EVERYONE);
      file.host().sleep(Header.MAGIC, 0, Host.EVERYONE, 1);
      done = true;
    }
  }

  private static void initialiseClasses() {
    try {
      for (Class<?> type :
          List.of(
              Gate.WriterClaim.class,
              Admission.class,
              Ownership.class,
              Passage.class,
              Barging.class,
              HolderPreemption.class,
              Quantum.class,
              Tenure.class,
              Identities.Binding.class,
              LocalQueue.Node.class,
              WaitSet.Node.class,
              Wait.class,
              Pace.class,
              Threads.class,
              FutexRelay.class,
              MembershipProxy.class,
              Tally.class,
              HoldStamp.class,
              ReaderWord.class,
              BellWord.class,
              PassageLost.class,
              TreeWord.class,
              LockSupport.class)) {
        MethodHandles.lookup().ensureInitialized(type);
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError("a public class cannot be reached", e);
    }
  }
}
