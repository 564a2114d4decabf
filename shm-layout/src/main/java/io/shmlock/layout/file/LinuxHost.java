package io.shmlock.layout.file;

import io.shmlock.layout.Layout;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.os.Anchor;
import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.FileStatus;
import io.shmlock.layout.os.Futex;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.RangeLocks;
import io.shmlock.layout.os.RangeLocks.Obstacle;
import io.shmlock.layout.os.SystemCallException;
import io.shmlock.layout.os.ThisProcess;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The host of one {@link LinuxLockFile}. A failed system call is an UncheckedIOException. */
final class LinuxHost extends RealHost {
  private final Path path;

  /** Probes go through here, because a descriptor's own locks read as free. */
  private final Descriptor file;

  /** Holds the claims. It is never mapped, because a mapping keeps a descriptor's locks alive. */
  private final Descriptor claims;

  private final Mapping mapping;
  private final Words words;
  private final Layout layout;

  /** Whether, when it was opened, the file was this user's and nobody else could write it. */
  private final boolean suitsTokens;

  /** The anchors of tokens that have been bound. Guarded by this host's monitor. */
  private final @Nullable Anchor[] anchors = new Anchor[TokenRecord.COUNT];

  /** Whether a child shares the claims, so that no thread's end proves anything. Guarded too. */
  private boolean bequeathed;

  /** Whether the mapping has been cut off from the file. Written under this host's monitor. */
  private volatile boolean detached;

  /** The region of a data file, once it has been asked for. Guarded by this host's monitor. */
  private @Nullable DataMapping data;

  LinuxHost(
      Path path,
      Layout layout,
      FileStatus status,
      Descriptor file,
      Descriptor claims,
      Mapping mapping,
      Words words) {
    this.path = path;
    this.layout = layout;
    this.file = file;
    this.claims = claims;
    this.mapping = mapping;
    this.words = words;
    this.suitsTokens = status.isOwnedByThisUser() && !status.othersMayWrite() && Anchor.works();
  }

  @Override
  public void sleep(int offset, int expected, int mask, long nanos) {
    try {
      Futex.sleep(address(offset), expected, mask, nanos);
    } catch (SystemCallException e) {
      throw failure("wait for the lock", e);
    }
  }

  @Override
  public void wake(int offset, int mask) {
    try {
      Futex.wake(address(offset), mask);
    } catch (SystemCallException e) {
      throw failure("wake a waiter", e);
    }
  }

  @Override
  public boolean claim(int member, long incarnation) {
    try {
      // The kernel would merge a second claim through the same descriptor with the first.
      synchronized (claims) {
        return !Claims.hasTenant(file, member)
            && Claims.tryClaim(path, claims, member, incarnation);
      }
    } catch (SystemCallException e) {
      throw failure("claim a member slot", e);
    } catch (LockFileException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  @Override
  public void relinquish(int member) {
    try {
      Claims.relinquish(claims, member);
    } catch (SystemCallException e) {
      throw failure("give up a member slot", e);
    }
  }

  @Override
  public boolean isAlive(int member, long incarnation) {
    try {
      Obstacle obstacle = Claims.probe(file, member, incarnation);
      if (obstacle == Obstacle.FOREIGN) {
        LockFileException foreign = Claims.lockedByAnotherProgram(path);
        throw new UncheckedIOException(foreign.getMessage(), foreign);
      }
      return obstacle != Obstacle.NONE;
    } catch (SystemCallException e) {
      throw failure("find out whether a member lives", e);
    }
  }

  @Override
  public void unpinThisThread() {
    ThisProcess.unpinThisThread();
  }

  @Override
  public synchronized boolean bindToken(int token) {
    unbindToken(token);
    if (!mayUseTokens()) {
      return false;
    }
    Anchor anchor = anchors[token];
    if (anchor == null) {
      anchor = Anchor.of(file, TokenRecord.futex(token));
      anchors[token] = anchor;
    }
    int threadId = anchor == null ? Anchor.UNBOUND : anchor.bind();
    if (threadId != Anchor.UNBOUND) {
      words.set(TokenRecord.futex(token), threadId);
    }
    return threadId != Anchor.UNBOUND;
  }

  @Override
  public synchronized void unbindToken(int token) {
    Anchor anchor = anchors[token];
    if (anchor != null) {
      anchor.unbind();
      if (!anchor.isWorthKeeping()) {
        closeAnchor(token);
      }
    }
  }

  /** Returns the descriptor of the claims for a child to inherit, and gives up tokens for good. */
  synchronized Descriptor bequeath() {
    for (Anchor anchor : anchors) {
      if (anchor != null && anchor.isBound()) {
        throw new IllegalStateException(
            path
                + ": a thread token would prove this member dead while its child lives. Set "
                + TOKENS_PROPERTY
                + "=false before the lock is first used.");
      }
    }
    bequeathed = true;
    return claims;
  }

  synchronized DataMapping data() throws SystemCallException {
    if (data == null) {
      data = new DataMapping(file, layout);
    }
    return data;
  }

  /** See {@link LockFile#detachIfTruncated}. */
  boolean detachIfTruncated() {
    try {
      if (!detached && file.size() < layout.fileLength()) {
        detach();
      }
      return detached;
    } catch (SystemCallException e) {
      throw failure("check the length of the lock file", e);
    }
  }

  boolean isDetached() {
    return detached;
  }

  /** The tokens go too: at one that it cannot read, the kernel stops marking a thread's others. */
  synchronized void detach() {
    if (!detached) {
      try {
        mapping.detach(true);
        if (data != null) {
          data.detach();
        }
      } catch (SystemCallException e) {
        throw failure("let go of the truncated lock file", e);
      }
      detached = true;
      unbindAll();
    }
  }

  /** Tokens first: once the claims are gone, others may hand those tokens out again. */
  void close() {
    unbindAll();
    if (suitsTokens) {
      Anchor.sweep();
    }
    RangeLocks.unlockAndClose(claims);
    synchronized (this) {
      if (data != null) {
        data.close();
      }
    }
  }

  private synchronized void unbindAll() {
    for (int token = 0; token < anchors.length; token++) {
      closeAnchor(token);
    }
  }

  private void closeAnchor(int token) {
    Anchor anchor = anchors[token];
    if (anchor != null) {
      anchor.close(); // If this is cut short, the anchor is still known.
      anchors[token] = null;
    }
  }

  private boolean mayUseTokens() {
    return suitsTokens && !detached && !bequeathed && Anchor.suitsThisThread() && wantsTokens();
  }

  private long address(int offset) {
    return mapping.address() + Objects.checkIndex(offset, mapping.length());
  }

  private UncheckedIOException failure(String action, SystemCallException e) {
    LockFileException explained =
        e.errno() == Errno.EFAULT
            ? Refusals.truncated(path, e)
            : LockFileException.of(path, action, e);
    return new UncheckedIOException(explained.getMessage(), explained);
  }
}
