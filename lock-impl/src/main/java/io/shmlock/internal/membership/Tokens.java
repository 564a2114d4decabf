package io.shmlock.internal.membership;

import io.shmlock.internal.SharedFile;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;

/**
 * Gives a member's threads identities of their own, each with a token that the kernel marks when
 * the thread ends. One thread calls at a time.
 */
public final class Tokens {
  private final SharedFile file;
  private final Words words;
  private final Member member;

  private long latestIncarnation;

  public Tokens(SharedFile file, Member member) {
    this.file = file;
    this.words = file.words();
    this.member = member;
    this.latestIncarnation = member.incarnation();
  }

  /** Returns an identity for the calling thread: the member's own if no token can be had. */
  public long bind() {
    if (latestIncarnation == GateWord.MAX_INCARNATION) {
      return member.identity();
    }
    file.requireIntact();
    latestIncarnation++;
    words.set(MemberRecord.latest(member.slot()), latestIncarnation);
    int token = claim(false);
    if (token == GateWord.NO_TOKEN) {
      token = claim(true);
    }
    if (token == GateWord.NO_TOKEN) {
      return member.identity();
    }
    long identity = identityFor(token);
    if (!file.host().bindToken(token)) {
      disown(identity);
      return member.identity();
    }
    return identity;
  }

  /** Gives back the token of an identity that is not in the gate and never will be again. */
  public void unbind(long identity) {
    // Unbound first, or the old thread's end could mark the next owner dead.
    file.host().unbindToken(GateWord.token(identity));
    disown(identity);
  }

  private int claim(boolean fromTheDead) {
    for (int token = 0; token < TokenRecord.COUNT; token++) {
      long owner = words.get(TokenRecord.owner(token));
      boolean available = owner == TokenRecord.UNOWNED || (fromTheDead && isDead(owner));
      if (available && words.compareAndSet(TokenRecord.owner(token), owner, identityFor(token))) {
        return token;
      }
    }
    return GateWord.NO_TOKEN;
  }

  /** The kernel has marked all of a process's tokens by the time it drops its claim. */
  private boolean isDead(long owner) {
    return GateWord.namesMember(owner, file.layout().capacity())
        && !file.host().isAlive(GateWord.member(owner), GateWord.incarnation(owner));
  }

  private long identityFor(int token) {
    return GateWord.identity(member.slot(), latestIncarnation, token);
  }

  private void disown(long identity) {
    words.compareAndSet(TokenRecord.owner(GateWord.token(identity)), identity, TokenRecord.UNOWNED);
  }
}
