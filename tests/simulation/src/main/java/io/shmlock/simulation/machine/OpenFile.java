package io.shmlock.simulation.machine;

import io.shmlock.internal.SharedFile;
import io.shmlock.layout.Bytes;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Locations;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.FileKey;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;

/** One process's mapping of the file and its way to the kernel. It stands in for LockFile. */
public final class OpenFile implements Words, Host {
  public static final Path PATH = Path.of("simulated.lock");

  private final Machine machine;
  private final Memory memory;
  private final Kernel kernel;
  private boolean closed;

  /** Opens the file in the running thread's process. */
  public OpenFile(Machine machine) {
    this.machine = machine;
    this.memory = machine.memory();
    this.kernel = machine.kernel();
    machine.running().process().files.add(this);
  }

  public static Locations constant(Locations ofFile) {
    return ofFile;
  }

  public static OpenFile open(Path path, Layout layout, Set<PosixFilePermission> permissions) {
    return new OpenFile(Machine.active());
  }

  public SharedFile shared() {
    return new SharedFile(PATH.toString(), fileId(), layout(), this, this);
  }

  public Path path() {
    return PATH;
  }

  public FileKey key() {
    return new FileKey(0, 1);
  }

  public long fileId() {
    return Memory.FILE_ID;
  }

  public Layout layout() {
    return memory.layout();
  }

  public Words words() {
    return this;
  }

  public Bytes data() {
    return new MappedData(machine, this);
  }

  public Host host() {
    return this;
  }

  public void close() {
    machine.take(Step.SYSTEM_CALL);
    machine.note(machine.running(), "unmaps the file");
    closed = true;
    kernel.close(this);
  }

  public void abandon() {
    close();
  }

  boolean isClosed() {
    return closed;
  }

  /** A simulated file is never truncated, so this and the next two find nothing. */
  public boolean detachIfTruncated() {
    return false;
  }

  public void requireNoFault() {}

  public void fendOffCleaners() {}

  public void blameTruncation(Throwable failure) {}

  @Override
  public long get(int offset) {
    machine.request(Step.READ, offset);
    long value = peek(offset);
    machine.record(Step.READ, offset, value, value);
    return value;
  }

  @Override
  public void set(int offset, long value) {
    machine.request(Step.WRITE, offset);
    write(Step.WRITE, offset, value);
  }

  @Override
  public void setRelease(int offset, long value) {
    if (!machine.settings().storeBuffers()) {
      set(offset, value);
      return;
    }
    machine.request(Step.BUFFERED_WRITE, offset);
    requireMapped();
    machine.buffer(offset, value);
    machine.record(Step.BUFFERED_WRITE, offset, value, value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    machine.request(Step.CAS, offset);
    long before = peek(offset);
    if (before != expected) {
      machine.record(Step.FAILED_CAS, offset, before, before);
      return false;
    }
    write(Step.CAS, offset, value);
    return true;
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    machine.request(Step.ADD, offset);
    long before = peek(offset);
    write(Step.ADD, offset, before + delta);
    return before;
  }

  @Override
  public long nanoTime() {
    return machine.now();
  }

  @Override
  public int roll(int sides) {
    return machine.roll(sides);
  }

  @Override
  public void pause() {
    machine.pause();
  }

  @Override
  public void yieldProcessor() {
    machine.pause();
  }

  @Override
  public void sleep(int offset, int expected, int mask, long nanos) {
    if (beginSleep(offset, expected)) {
      kernel.sleep(offset, mask, nanos);
    }
  }

  boolean beginSleep(int offset, int expected) {
    machine.request(Step.SLEEP, offset);
    boolean sleeps = (int) peek(offset) == expected && !machine.running().skipsSleep();
    machine.record(Step.SLEEP, offset, expected, sleeps ? 1 : 0);
    return sleeps;
  }

  @Override
  public void wake(int offset, int mask) {
    machine.request(Step.WAKE, offset);
    machine.record(Step.WAKE, offset, mask, kernel.wake(offset, mask, Integer.MAX_VALUE));
  }

  @Override
  public boolean claim(int member, long incarnation) {
    machine.request(Step.SYSTEM_CALL, 0);
    boolean claimed = kernel.claim(this, member, incarnation);
    machine.record(Step.SYSTEM_CALL, 0, 0, claimed ? 1 : 0);
    machine.note(machine.running(), claimed ? "claims the slot" : "finds the slot taken");
    return claimed;
  }

  @Override
  public void relinquish(int member) {
    machine.take(Step.SYSTEM_CALL);
    kernel.relinquish(this, member);
  }

  @Override
  public boolean isAlive(int member, long incarnation) {
    machine.request(Step.PROBE, member);
    boolean alive = kernel.isClaimed(member, incarnation);
    machine.record(Step.PROBE, member, incarnation, alive ? 1 : 0);
    return alive;
  }

  @Override
  public boolean bindToken(int token) {
    if (!machine.settings().tokens()) {
      return false;
    }
    machine.take(Step.SYSTEM_CALL);
    kernel.bind(this, token);
    set(TokenRecord.futex(token), Kernel.THREAD_ID);
    return true;
  }

  @Override
  public void unbindToken(int token) {
    machine.take(Step.SYSTEM_CALL);
    kernel.unbind(this, token);
  }

  long peek(int offset) {
    requireMapped();
    StoreBuffer buffer = machine.running().buffer;
    return buffer == null ? memory.get(offset) : buffer.forward(offset, memory.get(offset));
  }

  private void requireMapped() {
    if (closed) {
      machine.fail("mapping: " + machine.running() + " touches the file after it was unmapped");
    }
  }

  private void write(Step step, int offset, long value) {
    long before = peek(offset);
    memory.set(offset, value);
    machine.record(step, offset, before, value);
  }
}
