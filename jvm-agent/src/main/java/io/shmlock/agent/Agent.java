package io.shmlock.agent;

import io.shmlock.agent.guard.Guarding;
import io.shmlock.agent.options.Options;
import io.shmlock.agent.options.Refusal;
import io.shmlock.agent.options.Rule;
import io.shmlock.agent.report.Log;
import io.shmlock.agent.watch.Watchdog;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The agent of one JVM. Each start or attach adds its options to those in force. */
public final class Agent {
  /** As the JVM's own for a bad option. */
  private static final int EXIT_CODE = 1;

  private final Guarding guarding;
  private final Watchdog watchdog = new Watchdog();

  /** Called once, by the launcher. */
  public Agent(Instrumentation instrumentation) {
    // The build renames this for the agent's JNA, which would start ldconfig if it were not set.
    System.setProperty("shmlock.jna.platform.library.path", "");
    AgronaAccess.grant(instrumentation);
    guarding = new Guarding(instrumentation);
  }

  /** Applies the options of {@code -javaagent}, or stops the JVM. */
  public void start(String text) {
    try {
      Options options = Options.parse(text, Path.of("").toAbsolutePath());
      for (Rule rule : guarding.begin(options)) {
        if (!guarding.isClassKnown(rule)) {
          Log.say(describe(rule));
        }
      }
      watch(options);
    } catch (Refusal refusal) {
      Log.say("error: " + refusal.getMessage());
      // An exception from here would make the JVM abort with a native stack.
      System.exit(EXIT_CODE);
    }
  }

  /** Applies the options of an attach, or none of them. The JVM runs on either way. */
  public void attach(String text) {
    AttachRequest request = AttachRequest.of(text);
    try {
      Options options = Options.parse(request.options(), request.directory());
      List<String> outcome = new ArrayList<>();
      guarding.begin(options);
      options.rules().forEach(rule -> outcome.add(describe(rule)));
      watch(options);
      outcome.add(watchdog.describe());
      outcome.forEach(Log::say);
      request.accept(outcome);
    } catch (Refusal refusal) {
      Log.say("error: the attach changed nothing: " + refusal.getMessage());
      request.refuse(refusal);
    }
  }

  private void watch(Options options) {
    if (options.lacksJmx()) {
      Log.say("warning: jmx=on has no effect. Add the module java.management to the Java runtime.");
    }
    watchdog.begin(options);
  }

  private String describe(Rule rule) {
    String guard = rule.methods() + (rule.shared() ? " as a reader of " : " with ") + rule.file();
    if (guarding.isInForce(rule)) {
      return "guarding " + guard;
    }
    return guarding.isClassKnown(rule)
        ? "will guard " + guard + " when its class loads"
        : "warning: "
            + rule.methods().className()
            + " is not on the class path. Unless another class loader has it, the rule for "
            + guard
            + " guards nothing.";
  }
}
