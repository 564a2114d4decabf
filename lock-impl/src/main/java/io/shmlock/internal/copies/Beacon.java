package io.shmlock.internal.copies;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A daemon thread by which others find a copy. The list of threads is the one registry that every
 * class loader and module can read, that costs nothing to start, and that keeps nothing once the
 * copy is idle.
 *
 * <p>A beacon is a thread whose name starts with {@code shmlock-}, which supplies its copy's {@link
 * Card}s and accepts those of others. A copy starts its beacon before it looks for others, so of
 * two that open a file at once, at least one finds the other, and tells it.
 */
public final class Beacon extends Thread
    implements Supplier<List<Map<String, Object>>>, Consumer<Map<String, Object>> {
  private static final String PREFIX = "shmlock-";

  private final Supplier<List<Map<String, Object>>> ownCards;
  private final Consumer<Card> newcomers;

  /**
   * Makes a thread that inherits nothing, so that it keeps no application's class loader alive.
   *
   * @param newcomers runs in the thread that opens a lock, and may get the same card again
   */
  public Beacon(
      String role,
      Runnable task,
      Supplier<List<Map<String, Object>>> ownCards,
      Consumer<Card> newcomers) {
    super(null, task, PREFIX + role, 0, false);
    this.ownCards = ownCards;
    this.newcomers = newcomers;
    setDaemon(true);
    setContextClassLoader(null);
  }

  @Override
  public List<Map<String, Object>> get() {
    return ownCards.get();
  }

  @Override
  public void accept(Map<String, Object> card) {
    newcomers.accept(new Card(card));
  }

  /** Gives some cards to every other beacon, and takes all of theirs. This one must be running. */
  @SuppressWarnings("unchecked") // The protocol fixes the types.
  public void exchange(List<Map<String, Object>> news) {
    for (Thread thread : allThreads()) {
      if (!isThisOrAForerunner(thread)
          && thread.getName().startsWith(PREFIX)
          && thread instanceof Supplier<?> supplier
          && thread instanceof Consumer<?> consumer) {
        news.forEach((Consumer<Map<String, Object>>) consumer);
        ((List<Map<String, Object>>) supplier.get()).forEach(this);
      }
    }
  }

  /** A forerunner that has yet to end would show this copy its own cards. */
  private boolean isThisOrAForerunner(Thread thread) {
    return thread instanceof Beacon && thread.getName().equals(getName());
  }

  private static List<Thread> allThreads() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    for (int room = 2 * root.activeCount() + 1; ; room *= 2) {
      Thread[] threads = new Thread[room];
      int count = root.enumerate(threads);
      if (count < room) {
        return Arrays.asList(threads).subList(0, count);
      }
    }
  }
}
