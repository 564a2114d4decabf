package io.shmlock.agent;

import com.sun.jna.Native;
import com.sun.tools.attach.VirtualMachine;
import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.agent.apps.Console;
import io.shmlock.agent.apps.Ledger;
import io.shmlock.agent.apps.Locker;
import io.shmlock.harness.Child;
import io.shmlock.harness.Children;
import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jdk;
import io.shmlock.harness.Jvm;
import io.shmlock.layout.Layout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.agrona.LangUtil;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Starts applications in real JVMs, with or without the packaged agent. */
abstract class AgentScene {
  static final String JAR = System.getProperty("shmlock.agent.jar");
  static final String APPS = locationsOf(Console.class);
  static final String LIBRARY =
      locationsOf(SharedLock.class, Layout.class, Native.class, LangUtil.class);

  @RegisterExtension final Children children = new Children();
  @TempDir Path directory;

  static Jdk jdk(int feature) {
    return feature == 17 ? Jdk.underTest() : Jdk.assumeAtLeast(feature);
  }

  static String agent(String options) {
    return "-javaagent:" + JAR + "=" + options;
  }

  /** The options that guard some methods with the file x. */
  String guarding(Class<?> type, String... methods) {
    return Arrays.stream(methods)
        .map(method -> "guard=" + type.getName() + "#" + method + ",")
        .collect(Collectors.joining("", "", "file=" + file("x")));
  }

  Jvm ledger() {
    return console(Ledger.class).classPath(APPS);
  }

  Jvm locker() {
    return console(Locker.class).classPath(APPS + ":" + LIBRARY);
  }

  Jvm console(Class<?> type) {
    return Jvm.running(Console.class).flags("-Ddirectory=" + directory).args(type.getName());
  }

  Child start(Jvm jvm) {
    Child child = children.start(jvm);
    child.await("ready");
    return child;
  }

  static String ask(Child child, String command) {
    child.send(command);
    String prefix = command.split(" ", -1)[0] + ": ";
    return child.await(prefix).substring(prefix.length());
  }

  static void attach(Child app, String options) throws Exception {
    VirtualMachine jvm = VirtualMachine.attach(Long.toString(app.pid()));
    try {
      jvm.loadAgent(JAR, options);
    } finally {
      jvm.detach();
    }
  }

  void killAHolder() {
    Child victim = start(locker());
    ask(victim, "lock x");
    victim.kill();
  }

  Path file(String name) {
    return directory.resolve(name);
  }

  LockSnapshot snapshot(String name) {
    try {
      return LockSnapshot.of(file(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void awaitQueue(String name, int length) {
    Eventually.until(length + " wait for " + name, () -> snapshot(name).queueLength() == length);
  }

  static String locationsOf(Class<?>... types) {
    List<String> paths = new ArrayList<>();
    for (Class<?> type : types) {
      try {
        paths.add(Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()) + "");
      } catch (URISyntaxException e) {
        throw new IllegalStateException(e);
      }
    }
    return String.join(":", paths);
  }
}
