package io.shmlock.cli.run;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.process.MemberProcess;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import io.shmlock.layout.Words;
import io.shmlock.layout.os.ThisProcess;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Lets a shared job run inside another while a writer waits. It could not queue: the writer waits
 * for the outer job, which waits for the inner. So it borrows the outer one's hold.
 *
 * <p>The borrower says so in its label, and then checks that the lender is still its ancestor,
 * which shows that the lender's command has not ended. The lender reads the labels after that end,
 * and keeps its hold for as long as it finds a borrower.
 */
record NestedRead(Request request, Target target, Words words) {
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** Returns false unless an ancestor is a wrapper that reads. */
  boolean tryBorrow() {
    Optional<Member> lender = findLender();
    while (lender.isPresent()) {
      relabel(Label.under(lender.get().pid(), request));
      Optional<Member> again = findLender();
      if (again.equals(lender)) {
        return true;
      }
      relabel(Label.of(request));
      lender = again;
    }
    return false;
  }

  /** For a job whose command has ended. Only one that was left in the background can remain. */
  void awaitBorrowers() {
    while (liveMembers().stream().anyMatch(member -> Label.isUnder(ThisProcess.pid(), member))) {
      LockSupport.parkNanos(LOOK_NANOS);
    }
  }

  /** A borrower lends too, since its own lender may no longer be an ancestor. */
  private Optional<Member> findLender() {
    List<Member> lenders = new ArrayList<>(target.readers());
    lenders.removeIf(reader -> !MemberProcess.isWrapper(reader) || reader.foreignPidNamespace());
    List<Member> members = lenders.isEmpty() ? List.of() : liveMembers();
    for (int i = 0; i < lenders.size(); i++) {
      for (Member member : members) {
        if (Label.isUnder(lenders.get(i).pid(), member) && !lenders.contains(member)) {
          lenders.add(member);
        }
      }
    }
    return Ancestry.among(lenders);
  }

  private void relabel(String label) {
    for (Member member : liveMembers()) {
      if (member.pid() == ThisProcess.pid() && !member.foreignPidNamespace()) {
        Text.write(
            words, MemberRecord.label(member.slot()), Text.encode(label, MemberRecord.LABEL_BYTES));
      }
    }
    VarHandle.fullFence();
  }

  private List<Member> liveMembers() {
    return target.file().members().stream().filter(Member::alive).toList();
  }
}
