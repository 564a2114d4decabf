package io.shmlock.agent.watch;

import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Keeps one MBean registered for each lock. It leaves JMX unstarted until there is one. */
final class LockBeans {
  private final Map<WatchedLock, ObjectName> registered = new HashMap<>();

  void showOnly(Set<WatchedLock> locks) {
    try {
      for (WatchedLock lock : List.copyOf(registered.keySet())) {
        if (!locks.contains(lock)) {
          unregister(lock);
        }
      }
      for (WatchedLock lock : locks) {
        if (!registered.containsKey(lock)) {
          register(lock);
        }
      }
    } catch (JMException e) {
      throw new IllegalStateException("cannot keep the locks' MBeans", e);
    }
  }

  private void register(WatchedLock lock) throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    String name = "io.shmlock:type=Lock,file=" + ObjectName.quote(lock.path.toString());
    if (server.isRegistered(new ObjectName(name))) {
      // The path led to another file before, which is still open.
      name += ",inode=" + Long.toUnsignedString(lock.identity.inode());
    }
    registered.put(
        lock, server.registerMBean(new LockBean(lock), new ObjectName(name)).getObjectName());
  }

  private void unregister(WatchedLock lock) throws JMException {
    try {
      ManagementFactory.getPlatformMBeanServer().unregisterMBean(registered.remove(lock));
    } catch (InstanceNotFoundException removedByAnother) {
      // That is what was wanted.
    }
  }
}
