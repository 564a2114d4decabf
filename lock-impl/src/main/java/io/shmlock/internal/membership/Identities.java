package io.shmlock.internal.membership;

import static io.shmlock.layout.GateWord.NO_TOKEN;

import io.shmlock.internal.SharedFile;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Gives each of a member's threads an identity of its own, if possible with a token that the kernel
 * marks when the thread ends. One thread calls at a time.
 *
 * <p>An identity with a token is never used again, since a stopped process may still hold the proof
 * of its death. One without can be: while the member lives, nobody else takes it for dead.
 */
public final class Identities {
  /** Leaves tokens for the other members when one has a large pool of threads. */
  public static final int MOST_TOKENS = 16;

  /** The incarnations above this are kept for threads without tokens. */
  private static final long LAST_FOR_TOKENS = GateWord.MAX_INCARNATION - Integer.MAX_VALUE;

  /** It is listed before the token is claimed, so that no failure loses the token. */
  public static final class Binding {
    final Thread thread = Thread.currentThread();
    long identity = TokenRecord.UNOWNED;
  }

  private final SharedFile file;
  private final Words words;
  private final int slot;
  private final @Nullable Binding[] bindings = new Binding[MOST_TOKENS];
  private final Deque<Long> spare = new ArrayDeque<>();

  private long latestIncarnation;

  /** Where the search for a free token starts. Those before it were taken at the last look. */
  private int firstCandidate;

  public Identities(SharedFile file, Member member) {
    this.file = file;
    this.words = file.words();
    this.slot = member.slot();
    this.latestIncarnation = member.incarnation();
    spare.push(GateWord.identity(slot, latestIncarnation, NO_TOKEN));
  }

  /** Returns a new identity for the calling platform thread, with a token if one can be had. */
  public long withToken() {
    unbind(Thread.currentThread());
    int place = 0;
    while (place < MOST_TOKENS && bindings[place] != null) {
      place++;
    }
    if (place == MOST_TOKENS || latestIncarnation >= LAST_FOR_TOKENS) {
      return withoutToken();
    }
    Binding binding = new Binding();
    bindings[place] = binding;
    long incarnation = nextIncarnation();
    if ((claim(binding, incarnation, false) || claim(binding, incarnation, true))
        && file.host().bindToken(GateWord.token(binding.identity))) {
      return binding.identity;
    }
    unbind(binding.thread);
    return withoutToken();
  }

  public long withoutToken() {
    return spare.isEmpty() ? GateWord.identity(slot, nextIncarnation(), NO_TOKEN) : spare.pop();
  }

  /** Takes back the identity of a thread that nothing refers to any more. Call it once at most. */
  public void recycle(long identity) {
    if (GateWord.token(identity) == NO_TOKEN) {
      spare.push(identity);
    }
  }

  /** The thread in a place below {@link #MOST_TOKENS}, if it has ended and still has its token. */
  public @Nullable Thread endedThread(int place) {
    Binding binding = bindings[place];
    return binding == null || binding.thread.isAlive() ? null : binding.thread;
  }

  /** Gives back the token of a thread that is not in the gate and never will be again. */
  public void unbind(Thread thread) {
    for (int place = 0; place < MOST_TOKENS; place++) {
      Binding binding = bindings[place];
      if (binding != null && binding.thread == thread) {
        giveBack(binding.identity);
        bindings[place] = null;
      }
    }
  }

  public void unbindAll() {
    for (Binding binding : bindings) {
      if (binding != null) {
        unbind(binding.thread);
      }
    }
  }

  /** The member's record covers it before it is used, so that no later tenant vouches for it. */
  private long nextIncarnation() {
    file.requireIntact();
    latestIncarnation++;
    words.set(MemberRecord.latest(slot), latestIncarnation);
    return latestIncarnation;
  }

  private boolean claim(Binding binding, long incarnation, boolean fromTheDead) {
    for (int token = fromTheDead ? 0 : firstCandidate; token < TokenRecord.COUNT; token++) {
      long owner = words.get(TokenRecord.owner(token));
      if (owner == TokenRecord.UNOWNED || (fromTheDead && isDead(owner))) {
        binding.identity = GateWord.identity(slot, incarnation, token);
        if (words.compareAndSet(TokenRecord.owner(token), owner, binding.identity)) {
          firstCandidate = token + 1;
          return true;
        }
      }
    }
    return false;
  }

  /** The kernel has marked all of a process's tokens by the time it drops its claim. */
  private boolean isDead(long owner) {
    return GateWord.namesMember(owner, file.layout().capacity())
        && !file.host().isAlive(GateWord.member(owner), GateWord.incarnation(owner));
  }

  private void giveBack(long identity) {
    int token = GateWord.token(identity);
    if (token != NO_TOKEN && words.get(TokenRecord.owner(token)) == identity) {
      // Unbound first, or the old thread's end could mark the next owner dead.
      file.host().unbindToken(token);
      words.compareAndSet(TokenRecord.owner(token), identity, TokenRecord.UNOWNED);
      firstCandidate = Math.min(firstCandidate, token);
    }
  }
}
