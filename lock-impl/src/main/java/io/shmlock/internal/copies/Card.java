package io.shmlock.internal.copies;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Membership} in the JDK's types, the only ones that two class loaders are sure to share:
 * a map from each method's name to a value or a function. A later release may add names.
 */
public final class Card implements Membership {
  private final Map<String, Object> entries;
  private final long inode;
  private final long fileId;

  /** Reads a card that any copy wrote. */
  public Card(Map<String, Object> entries) {
    this.entries = entries;
    this.inode = (Long) entry("inode");
    this.fileId = (Long) entry("fileId");
  }

  /** Writes a card. */
  public static Map<String, Object> of(Membership membership) {
    return Map.ofEntries(
        Map.entry("path", membership.path()),
        Map.entry("device", membership.device()),
        Map.entry("inode", membership.inode()),
        Map.entry("fileId", membership.fileId()),
        Map.entry("isOpen", (BooleanSupplier) membership::isOpen),
        Map.entry("holder", (Supplier<@Nullable Thread>) membership::holder),
        Map.entry("holdNumber", (LongSupplier) membership::holdNumber),
        Map.entry("endlessWaitOf", (ToLongFunction<Thread>) membership::endlessWaitOf),
        Map.entry("addHolds", (IntUnaryOperator) membership::addHolds),
        Map.entry("disown", (Runnable) membership::disown),
        Map.entry("reportTimes", (BiConsumer<LongConsumer, LongConsumer>) membership::reportTimes),
        Map.entry("timeHolds", (IntConsumer) membership::timeHolds));
  }

  @Override
  public Path path() {
    return (Path) entry("path");
  }

  @Override
  public long device() {
    return (Long) entry("device");
  }

  @Override
  public long inode() {
    return inode;
  }

  @Override
  public long fileId() {
    return fileId;
  }

  @Override
  public boolean isOpen() {
    return ((BooleanSupplier) entry("isOpen")).getAsBoolean();
  }

  @Override
  public @Nullable Thread holder() {
    return (Thread) ((Supplier<?>) entry("holder")).get();
  }

  @Override
  public long holdNumber() {
    return ((LongSupplier) entry("holdNumber")).getAsLong();
  }

  @Override
  @SuppressWarnings("unchecked") // The protocol fixes the type.
  public long endlessWaitOf(Thread thread) {
    return ((ToLongFunction<Thread>) entry("endlessWaitOf")).applyAsLong(thread);
  }

  @Override
  public int addHolds(int delta) {
    return ((IntUnaryOperator) entry("addHolds")).applyAsInt(delta);
  }

  @Override
  public void disown() {
    ((Runnable) entry("disown")).run();
  }

  @Override
  @SuppressWarnings("unchecked") // The protocol fixes the type.
  public void reportTimes(LongConsumer waits, LongConsumer holds) {
    ((BiConsumer<LongConsumer, LongConsumer>) entry("reportTimes")).accept(waits, holds);
  }

  @Override
  public void timeHolds(int count) {
    ((IntConsumer) entry("timeHolds")).accept(count);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Card card && entries.equals(card.entries);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(fileId);
  }

  private Object entry(String name) {
    return Objects.requireNonNull(entries.get(name), name);
  }
}
