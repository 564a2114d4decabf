package io.shmlock.process.puppet;

import io.shmlock.LockOptions;
import io.shmlock.WaitStrategy;
import java.time.Duration;
import java.util.List;
import org.agrona.concurrent.SleepingIdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;

/** Reads lock options from words such as "wait=spin". */
final class Options {
  private Options() {}

  static LockOptions parse(List<String> words) {
    LockOptions options = LockOptions.defaults();
    for (String word : words) {
      String value = word.substring(word.indexOf('=') + 1);
      options =
          switch (word.substring(0, word.indexOf('='))) {
            case "capacity" -> options.withCapacity(Integer.parseInt(value));
            case "label" -> options.withLabel(value);
            case "patience" -> options.withPatience(Duration.ofMillis(Long.parseLong(value)));
            case "wait" -> options.withWaitStrategy(strategy(value));
            default -> throw new IllegalArgumentException("no such option: " + word);
          };
    }
    return options;
  }

  private static WaitStrategy strategy(String name) {
    return switch (name) {
      case "sleep" -> WaitStrategy.sleep();
      case "spin" -> WaitStrategy.busySpin();
      case "yield" -> WaitStrategy.idle(YieldingIdleStrategy::new);
      case "nap" -> WaitStrategy.idle(() -> new SleepingIdleStrategy(50_000));
      default -> throw new IllegalArgumentException("no such wait strategy: " + name);
    };
  }
}
