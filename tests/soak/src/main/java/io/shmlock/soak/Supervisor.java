package io.shmlock.soak;

import static io.shmlock.soak.Board.Word.CLOSES;
import static io.shmlock.soak.Board.Word.DEATHS_REPORTED;
import static io.shmlock.soak.Board.Word.FINISHED;
import static io.shmlock.soak.Board.Word.KILL_UNDER_WAY;
import static io.shmlock.soak.Board.Word.LETTERS_AWAITED;
import static io.shmlock.soak.Board.Word.LULL;
import static io.shmlock.soak.Board.Word.PASSAGES;
import static io.shmlock.soak.Board.Word.THREADS;
import static io.shmlock.soak.Board.Word.THREADS_ENDED_INSIDE;
import static io.shmlock.soak.Board.Word.WRITES_CUT_SHORT;

import io.shmlock.LockSnapshot;
import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jvm;
import io.shmlock.soak.Workforce.Hand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Deals out the faults, and checks after each that passages and letters go on. */
final class Supervisor implements AutoCloseable {
  /** Workers that may be starting while the planned number is at work. */
  static final int SPARES = 2;

  private static final int FAULTS_PER_MOOD = 4;
  private static final List<Mood> MOODS =
      List.of(Mood.MIXED, Mood.CHURN, Mood.RUSH, Mood.WRITES, Mood.STRICT, Mood.RUSH);

  /** A death wakes every waiter once, so it takes more than one letter to show a signal. */
  private static final int LETTERS_AFTER_A_FAULT = 3;

  /** Longer than the 80 ms after which the others pass a stopped waiter over. */
  private static final int LONGEST_STOP_MILLIS = 160;

  /** Long enough for every worker to be back at full speed after a lull. */
  private static final int RUN_UP_MILLIS = 25;

  private static final long POLL_NANOS = 2_000_000;

  private final Plan plan;
  private final Path directory;
  private final Board board;
  private final Workforce workforce;
  private final Random random;
  private final long start = System.nanoTime();
  private long kills;
  private long bystandersKilled;
  private long stops;

  Supervisor(Plan plan, Path directory, Supplier<Jvm> jvms) throws IOException {
    this.plan = plan;
    this.directory = directory;
    this.board = new Board(directory);
    this.workforce = new Workforce(jvms, directory, board);
    this.random = new Random(plan.seed());
  }

  /** Runs the plan, or throws a {@link Violation} and leaves the workers' stacks in a file. */
  Score run(Consumer<Score> progress) throws IOException {
    try {
      board.set(LULL, 1);
      for (int seat = 0; seat < plan.jvms() + SPARES; seat++) {
        workforce.hire(seat);
      }
      for (long fault = 0; kills < plan.kills(); fault++) {
        board.setMood(MOODS.get((int) (fault / FAULTS_PER_MOOD % MOODS.size())));
        strike();
        progress.accept(score());
      }
      board.setMood(Mood.RUSH);
      while (board.get(PASSAGES) < plan.passages()) {
        strike();
        progress.accept(score());
      }
      finish();
      return score();
    } catch (Violation violation) {
      Files.writeString(directory.resolve("stacks.txt"), workforce.stacks());
      throw violation;
    }
  }

  /** Kills the workers. Any thread may call it. */
  @Override
  public void close() {
    workforce.close();
  }

  private void strike() {
    await("enough workers", Eventually.DEADLINE, () -> workforce.atWork().size() >= plan.jvms());
    board.set(LULL, 0);
    sleep(RUN_UP_MILLIS + random.nextInt(RUN_UP_MILLIS));
    Hand victim = random.nextBoolean() ? anyone() : workforce.occupant().orElseGet(this::anyone);
    switch (random.nextInt(10)) {
      case 0 -> stopAndResume(victim);
      case 1 -> stopAndKill(anyone());
      case 2 -> kill(Stream.of(victim, anyone()).distinct().toList());
      default -> kill(List.of(victim));
    }
    long passages = board.get(PASSAGES);
    await("a passage", plan.hangLimit(), () -> board.get(PASSAGES) > passages);
    board.set(KILL_UNDER_WAY, 0);
    board.set(LULL, kills < plan.kills() ? 1 : 0);
    long letters = board.get(LETTERS_AWAITED) + LETTERS_AFTER_A_FAULT;
    await("a signal to arrive", plan.hangLimit(), () -> board.get(LETTERS_AWAITED) >= letters);
    workforce.requireProgress(plan.hangLimit());
  }

  private void stopAndResume(Hand victim) {
    stop(victim);
    sleep(random.nextInt(LONGEST_STOP_MILLIS));
    Hand other = anyone();
    if (!other.equals(victim) && random.nextBoolean()) {
      kill(List.of(other));
    }
    victim.process.resume();
  }

  /** If others pass while it is stopped, it is not the holder, and its death must go unreported. */
  private void stopAndKill(Hand victim) {
    stop(victim);
    long passages = board.get(PASSAGES);
    for (int ms = 0; ms < LONGEST_STOP_MILLIS && board.get(PASSAGES) == passages; ms++) {
      sleep(1);
    }
    if (board.get(PASSAGES) == passages) {
      kill(List.of(victim));
    } else {
      workforce.kill(List.of(victim));
      kills++;
      bystandersKilled++;
    }
  }

  private void stop(Hand victim) {
    victim.process.stop();
    stops++;
  }

  private void kill(List<Hand> victims) {
    board.set(KILL_UNDER_WAY, 1);
    workforce.kill(victims);
    kills += victims.size();
  }

  private void finish() throws IOException {
    board.setMood(Mood.STRICT);
    board.set(LULL, 0);
    board.set(FINISHED, 1);
    long deadline = System.nanoTime() + plan.hangLimit().toNanos();
    while (!workforce.haveFinished()) {
      pollAgain("the workers to finish", plan.hangLimit(), deadline);
    }
    LockSnapshot atRest = snapshot();
    if (atRest.holder().isPresent() || !atRest.waiters().isEmpty()) {
      throw new Violation("Not at rest after the last worker has left: " + atRest);
    }
  }

  private void await(String what, Duration limit, BooleanSupplier condition) {
    long deadline = System.nanoTime() + limit.toNanos();
    workforce.requireAlive();
    while (!condition.getAsBoolean()) {
      pollAgain(what, limit, deadline);
      workforce.requireAlive();
    }
  }

  private void pollAgain(String what, Duration limit, long deadline) {
    if (System.nanoTime() - deadline > 0) {
      throw new Violation("Hang: waited " + limit.toSeconds() + " s for " + what);
    }
    LockSupport.parkNanos(POLL_NANOS);
  }

  private Hand anyone() {
    List<Hand> atWork = workforce.atWork();
    return atWork.get(random.nextInt(atWork.size()));
  }

  private Score score() {
    return new Score(
        Duration.ofNanos(System.nanoTime() - start),
        board.get(PASSAGES),
        kills,
        bystandersKilled,
        stops,
        board.get(DEATHS_REPORTED),
        board.get(WRITES_CUT_SHORT),
        board.get(THREADS),
        board.get(THREADS_ENDED_INSIDE),
        board.get(CLOSES),
        board.get(LETTERS_AWAITED));
  }

  /** The lock's own account, which is no evidence but shows which of its paths were taken. */
  LockSnapshot snapshot() throws IOException {
    return LockSnapshot.of(directory.resolve(Worker.LOCK_FILE));
  }

  private static void sleep(int millis) {
    LockSupport.parkNanos(Duration.ofMillis(millis).toNanos());
  }
}
