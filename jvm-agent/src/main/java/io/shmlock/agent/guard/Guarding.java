package io.shmlock.agent.guard;

import io.shmlock.LockOptions;
import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.Options;
import io.shmlock.agent.options.Refusal;
import io.shmlock.agent.options.Rule;
import io.shmlock.agent.report.Log;
import io.shmlock.layout.file.MemoryAccess;
import io.shmlock.layout.os.NativeAccess;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts rules into force, all of one start or attach or none. */
public final class Guarding {
  private final Instrumentation instrumentation;
  private final Repair repair;
  private final Weaver weaver;
  private final LoadedClasses loadedClasses;
  private final Lookout lookout = new Lookout(this, this::catchUp);
  private final Map<String, Guard> annotated = new ConcurrentHashMap<>();

  private volatile List<Guard> named = List.of();
  private volatile LockOptions lockOptions = LockOptions.defaults();
  private boolean weaving;

  /** Makes one that changes nothing yet. */
  public Guarding(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
    this.repair = new Repair(instrumentation);
    Sightings sightings = new Sightings();
    // The JVM shows the weaver no class that is loaded inside a call of the weaver.
    this.weaver = new Weaver(this::guardOfAnnotation, sightings, lookout::alert);
    this.loadedClasses = new LoadedClasses(instrumentation, weaver, sightings);
  }

  /**
   * Guards the methods that the options name and those that are annotated, in classes that are
   * loaded and in those to come.
   *
   * @return the rules that are new
   * @throws Refusal if a rule cannot be put into force
   */
  public synchronized List<Rule> begin(Options options) {
    LockOptions wanted = options.lockOptions(lockOptions);
    List<Guard> added = new ArrayList<>();
    for (Rule rule : Conflicts.newAmong(options.rules(), rulesOf(named))) {
      added.add(Guard.of(rule, this::optionsInForce, repair));
    }
    List<Guard> all = Stream.concat(named.stream(), added.stream()).toList();
    if (!added.isEmpty()) {
      Thread headStart = startLoadingNativeAccess();
      try {
        rehearseOnClassPath(added);
        for (Class<?> loaded : classesFor(added)) {
          ClassFiles.read(loaded.getName(), loaded.getClassLoader())
              .ifPresent(file -> rehearse(loaded.getName(), file, loaded.getClassLoader(), all));
        }
      } finally {
        awaitEnd(headStart);
      }
    }
    open(added, wanted);
    LockOptions before = lockOptions;
    lockOptions = wanted;
    try {
      enforce(all, added);
    } catch (Refusal refusal) {
      lockOptions = before;
      throw refusal;
    } finally {
      // A class that is loading has passed the weaver's place, and is not yet a loaded one.
      lookout.alert();
    }
    return rulesOf(added);
  }

  /** Tells whether a rule's class has been loaded. */
  public boolean isInForce(Rule rule) {
    return weaver.hasWoven(rule);
  }

  /** Tells whether a rule's class is loaded, or is where the application would load it from. */
  public boolean isClassKnown(Rule rule) {
    return isInForce(rule) || ClassFiles.onClassPath(rule.methods().className()).isPresent();
  }

  /** Loads JNA and Agrona while this thread weaves, to shorten the JVM's start. */
  private static Thread startLoadingNativeAccess() {
    Thread thread =
        new Thread(
            () -> {
              if (NativeAccess.obstacle() == null) {
                MemoryAccess.name();
              }
            },
            "shmlock-start");
    thread.start();
    return thread;
  }

  /** An exit while JNA unpacks its library would leave that file behind. */
  private static void awaitEnd(Thread thread) {
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Finds a mistake now, though its class may not load for days. */
  private void rehearseOnClassPath(List<Guard> guards) {
    ClassLoader loader = ClassLoader.getSystemClassLoader();
    for (Guard guard : guards) {
      MethodPattern methods = guard.rule().methods();
      String name = ClassFiles.onClassPath(methods.className()).orElse(methods.className());
      if (ClassFiles.isOfJdk(name)) {
        throw new Refusal(
            "cannot guard " + methods + ": the lock itself runs on the JDK. Name its caller.");
      }
      ClassFiles.read(name, loader).ifPresent(file -> rehearse(name, file, loader, List.of(guard)));
    }
  }

  private void rehearse(
      String className, byte[] classFile, @Nullable ClassLoader loader, List<Guard> guards) {
    weaver.weave(className, classFile, loader, guardsOf(className, guards));
  }

  private static void open(List<Guard> guards, LockOptions options) {
    try {
      for (Guard guard : guards) {
        guard.open(options);
      }
    } catch (IOException e) {
      guards.forEach(Guard::discard);
      throw new Refusal(String.valueOf(e.getMessage()), e);
    }
  }

  private void enforce(List<Guard> all, List<Guard> added) {
    weaver.use(all);
    if (!weaving) {
      instrumentation.addTransformer(weaver, true);
    }
    // Listed after the weaver is in place, so that only a class that is loading can be missed.
    Class<?>[] loaded = classesFor(added).toArray(Class<?>[]::new);
    try {
      instrumentation.retransformClasses(loaded);
    } catch (UnmodifiableClassException | LinkageError | UnsupportedOperationException e) {
      // The JVM has changed none of these, but those that loaded meanwhile are woven.
      weaver.use(named);
      if (!weaving) {
        instrumentation.removeTransformer(weaver);
      }
      loadedClasses.update(weaving);
      throw new Refusal(
          "cannot change the loaded classes (" + e + "). The JVM's standard error says more.", e);
    }
    if (!weaving) {
      Runtime.getRuntime().addShutdownHook(new Thread(this::reportIdleRules, "shmlock-exit"));
    }
    weaving = true;
    named = all;
  }

  private List<Class<?>> classesFor(List<Guard> guards) {
    return loadedClasses.namedOrAnnotated(name -> !guardsOf(name, guards).isEmpty(), weaving);
  }

  private void catchUp() {
    for (Class<?> loaded : loadedClasses.update(weaving)) {
      Log.say(
          "warning: "
              + loaded.getName()
              + " was hidden from the agent as it loaded, and follows the rules in force only from now on.");
    }
  }

  private LockOptions optionsInForce() {
    return lockOptions;
  }

  private Guard guardOfAnnotation(Rule rule) {
    return annotated.computeIfAbsent(
        rule.toString(), text -> Guard.of(rule, this::optionsInForce, repair));
  }

  private void reportIdleRules() {
    for (Rule rule : rulesOf(named)) {
      if (!isClassKnown(rule)) {
        Log.say("warning: " + rule.methods() + " guarded nothing: no such class was ever loaded.");
      }
    }
  }

  private static List<Guard> guardsOf(String className, List<Guard> guards) {
    String dotted = MethodPattern.dotted(className);
    return guards.stream().filter(guard -> Weaver.classOf(guard.rule()).equals(dotted)).toList();
  }

  private static List<Rule> rulesOf(List<Guard> guards) {
    return guards.stream().map(Guard::rule).toList();
  }
}
