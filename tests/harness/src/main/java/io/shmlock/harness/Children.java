package io.shmlock.harness;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Starts the children of a test, and kills them when it ends, however it ends.
 *
 * <pre>{@code
 * @RegisterExtension final Children children = new Children();
 *
 * Child child = children.start(Jvm.running(Holder.class).args(file));
 * child.await("locked");
 * child.kill();
 * }</pre>
 */
public final class Children implements AfterEachCallback, AutoCloseable {
  private static final List<Child> OF_ALL_TESTS = new CopyOnWriteArrayList<>();

  static {
    // A stopped child would outlive a build that is interrupted.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> OF_ALL_TESTS.forEach(Child::kill)));
  }

  private final List<Child> started = new CopyOnWriteArrayList<>();

  /** Starts a JVM, without waiting for it to come up. */
  public Child start(Jvm jvm) {
    return adopt(jvm.start());
  }

  /** Starts any command. */
  public Child start(ProcessBuilder command) {
    return adopt(Child.start(command.command().get(0), command));
  }

  @Override
  public void afterEach(ExtensionContext context) {
    context
        .getExecutionException()
        .ifPresent(failure -> started.forEach(child -> System.err.println(child.describe())));
    close();
  }

  /** Kills every child started so far. */
  @Override
  public void close() {
    started.forEach(Child::kill);
    OF_ALL_TESTS.removeAll(started);
    started.clear();
  }

  private Child adopt(Child child) {
    started.add(child);
    OF_ALL_TESTS.add(child);
    return child;
  }
}
