package io.shmlock.internal.membership;

import io.shmlock.layout.GateWord;

/** The tenant of a member slot. */
public record Member(int slot, long incarnation) {
  /** What the member's threads write into the gate if they have no token. */
  public long identity() {
    return GateWord.identity(slot, incarnation, GateWord.NO_TOKEN);
  }
}
