package io.shmlock.internal;

import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.membership.Roster;
import io.shmlock.internal.membership.TableFullException;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/**
 * A lock file on the heap for one test thread, which can play another process between two steps.
 */
public final class HeapFile implements Words, Host {
  private static final long FILE_ID = 0x5EED;

  public final SharedFile file;
  public final Deque<Integer> rolls = new ArrayDeque<>();
  public final List<Integer> woken = new ArrayList<>();
  public long now;
  public long clockOffset;
  public int steps;
  public int yields;

  private final long[] words;
  private final Random random = new Random(1);
  private final Map<Integer, Long> claims = new HashMap<>();
  private IntConsumer beforeRead = offset -> {};
  private IntConsumer beforeCas = offset -> {};
  private boolean interfering;

  public HeapFile(int capacity) {
    Layout layout = Layout.of(capacity);
    words = new long[layout.length() / Long.BYTES];
    file = new SharedFile("heap", FILE_ID, layout, this, this);
    Header.initialise(this, layout, FILE_ID, 0);
  }

  public void beforeRead(IntConsumer action) {
    beforeRead = action;
  }

  public void beforeCas(IntConsumer action) {
    beforeCas = action;
  }

  /** Joins as another process would. */
  public Member join() {
    try {
      return new Roster(file, new Recovery(file, new Gate(file)))
          .join(new Roster.Tenant(1, 0, 0, 0, ""));
    } catch (TableFullException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** What a thread of a member writes into the gate if it has no token. */
  public static long identityOf(Member member) {
    return GateWord.identity(member.slot(), member.incarnation(), GateWord.NO_TOKEN);
  }

  /** A wait that spins, and asks {@code abort} each time that it has looked in vain. */
  public Wait waitUnless(BooleanSupplier abort) {
    return new Wait(this)
        .begin(new Pace(Rest.SPIN, null, Tuning.OWN_CORES, 0), Wait.FOREVER)
        .unless(abort);
  }

  @Override
  public long get(int offset) {
    step(beforeRead, offset);
    return words[offset / Long.BYTES];
  }

  @Override
  public void set(int offset, long value) {
    words[offset / Long.BYTES] = value;
  }

  @Override
  public void setRelease(int offset, long value) {
    set(offset, value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    step(beforeCas, offset);
    if (words[offset / Long.BYTES] != expected) {
      return false;
    }
    set(offset, value);
    return true;
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    long before = words[offset / Long.BYTES];
    set(offset, before + delta);
    return before;
  }

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public long clockOffset() {
    return clockOffset;
  }

  @Override
  public int roll(int sides) {
    return rolls.isEmpty() ? random.nextInt(sides) : rolls.removeFirst();
  }

  @Override
  public void pause() {}

  @Override
  public void yieldProcessor() {
    yields++;
  }

  @Override
  public void sleep(int offset, int expected, int mask, long nanos) {
    now += nanos;
  }

  @Override
  public void wake(int offset, int mask) {
    woken.add(offset);
  }

  @Override
  public boolean claim(int member, long incarnation) {
    return claims.putIfAbsent(member, incarnation) == null;
  }

  @Override
  public void relinquish(int member) {
    claims.remove(member);
  }

  @Override
  public boolean isAlive(int member, long incarnation) {
    return claims.getOrDefault(member, Long.MAX_VALUE) <= incarnation;
  }

  @Override
  public boolean bindToken(int token) {
    set(TokenRecord.futex(token), 1234);
    return true;
  }

  @Override
  public void unbindToken(int token) {}

  private void step(IntConsumer action, int offset) {
    if (!interfering) {
      steps++;
      interfering = true;
      action.accept(offset);
      interfering = false;
    }
  }
}
