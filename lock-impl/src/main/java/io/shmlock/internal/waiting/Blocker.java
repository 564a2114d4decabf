package io.shmlock.internal.waiting;

import io.shmlock.layout.Subclass;
import java.io.File;
import java.lang.invoke.MethodHandles;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * What a waiter parks on. A thread dump shows a blocker's owner and the name of its class, and
 * nothing else. So each lock has a hidden subclass that is named after its file.
 */
public class Blocker extends AbstractOwnableSynchronizer {
  private static final long serialVersionUID = 1;

  private static final int LONGEST_NAME = 200;

  private String path = "";

  protected Blocker() {}

  /** Makes a blocker for a file. If no class can be had, only its string names the file. */
  public static Blocker of(String path) {
    Blocker blocker = instanceOfSubclass(path);
    blocker.path = path;
    return blocker;
  }

  public void setOwner(@Nullable Thread owner) {
    setExclusiveOwnerThread(owner);
  }

  @Override
  public String toString() {
    return "SharedLock[" + path + "]";
  }

  private static Blocker instanceOfSubclass(String path) {
    try {
      byte[] subclass = new Subclass(nameFor(path), Blocker.class).toBytes();
      Class<?> type = MethodHandles.lookup().defineHiddenClass(subclass, true).lookupClass();
      return (Blocker) type.getConstructor().newInstance();
    } catch (ReflectiveOperationException
        | LinkageError
        | RuntimeException
        | OutOfMemoryError refused) {
      return new Blocker();
    }
  }

  /** /dev/shm/orders.lock gives Blocker$dev$shm$orders_lock. */
  private static String nameFor(String path) {
    StringBuilder name = new StringBuilder(Blocker.class.getName());
    for (char each : path.substring(Math.max(0, path.length() - LONGEST_NAME)).toCharArray()) {
      boolean plain = each == '-' || Character.isLetterOrDigit(each);
      name.append(each == File.separatorChar ? '$' : plain ? each : '_');
    }
    return name.toString();
  }
}
