package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.shmlock.SharedLock;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jdk;
import io.shmlock.harness.Jvm;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileView;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class DamageInUseTest extends HostFixture {
  private enum Damage {
    EMPTIED,
    CUT_AFTER_THE_HEADER,
    ZEROED,
    SCRAMBLED,
    ANOTHER_LOCK_COPIED_OVER_IT
  }

  @Test
  void theHolderAndEveryKindOfWaiterGetAnExceptionAndNobodyGetsIn() throws IOException {
    Remote holder = start();
    Remote sleeper = start(puppet().withAgrona());
    List<Remote> waiters = List.of(start(), start(puppet().withAgrona()), start());
    for (Damage damage : Damage.values()) {
      file = directory.resolve(damage.name());
      sleeper.does("open", file).does("lock").parksIn("await", "ready");
      holder.does("open", file).does("lock");
      // Truncation just before an interpreted CAS crashes a JVM, so none may still be on its way.
      waiters.forEach(waiter -> waiter.does("open", file).parksIn("lock"));

      inflict(damage);

      String failure = "UncheckedIOException: " + file;
      waiters.forEach(waiter -> assertThat(waiter.exception()).contains(failure, "while in use"));
      assertThat(sleeper.exception()).contains(failure);
      assertThat(holder.failsTo("check")).contains("while in use");
      assertThat(holder.failsTo("unlock")).contains(failure);
      assertThat(holder.failsTo("try")).contains(failure);
      assertThatIOException().as("%s", damage).isThrownBy(() -> SharedLock.open(file).close());
      waiters.forEach(waiter -> waiter.does("close"));
      sleeper.does("close");
      holder.does("close");
    }
  }

  static Stream<Arguments> runtimes() {
    List<String> compilers = List.of("-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation");
    return Stream.of(17, 25)
        .flatMap(
            java ->
                Stream.of("address", "agrona", "varhandle")
                    .flatMap(memory -> compilers.stream().map(c -> Arguments.of(java, memory, c))));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("runtimes")
  void aCallRightAfterTruncationThrowsHoweverItIsCompiled(int java, String memory, String mode) {
    Child child =
        children.start(
            Jvm.running(Truncator.class)
                .on(Jdk.assumeAtLeast(java))
                .withAgrona()
                .flags("-XX:TieredStopAtLevel=4", mode, "-Xbatch", "-Dshmlock.memory=" + memory)
                .flags("-XX:CompileCommand=quiet", "-XX:CompileCommand=compileonly,io.shmlock.*::*")
                .flags("-XX:CompileCommand=compileonly,org.agrona.*::*")
                .flags("-XX:CompileCommand=compileonly,java.lang.invoke.Var*::*")
                .flags("-XX:CompileCommand=compileonly,*Buffer::*")
                .flags("-XX:CompileCommand=compileonly,jdk.internal.misc.*::*")
                .flags("-XX:ErrorFile=" + directory.resolve("crash"), "-XX:-CreateCoredumpOnCrash")
                .args(directory, mode.equals("-Xint") ? 2 : 12_000));
    child.awaitSuccess();

    assertThat(child.lines())
        .filteredOn(line -> line.startsWith("outcome"))
        .hasSize(Truncator.CALLS)
        .allSatisfy(
            line -> assertThat(line).contains("UncheckedIOException", "truncated", "holds 0"));
  }

  @Test
  void truncatingOneLockDoesNotKeepTheKernelFromMarkingTheHoldersOtherTokens() throws IOException {
    Path other = directory.resolve("other.lock");
    // The later token comes first in the thread's robust list.
    Remote holder = start().does("open", other).does("lock").does("open", file).does("lock");
    inflict(Damage.EMPTIED);
    assertThat(holder.failsTo("unlock")).contains("truncated");

    holder.child().kill();

    try (LockFileView view = LockFileView.open(other)) {
      Words words = view.words();
      long gate = words.get(Header.GATE);
      assumeTrue(GateWord.token(gate) != GateWord.NO_TOKEN, "needs glibc and pages of 4 KiB");
      Eventually.until("the token is marked", () -> TokenRecord.provesDeath(words, gate));
    }
  }

  private void inflict(Damage damage) throws IOException {
    try (RandomAccessFile victim = new RandomAccessFile(file.toFile(), "rw")) {
      byte[] bytes = new byte[(int) victim.length()];
      switch (damage) {
        case EMPTIED -> victim.setLength(0);
        case CUT_AFTER_THE_HEADER -> victim.setLength(Header.LENGTH);
        case ZEROED -> victim.write(bytes);
        case SCRAMBLED -> {
          new Random(1).nextBytes(bytes);
          victim.write(bytes);
        }
        case ANOTHER_LOCK_COPIED_OVER_IT -> {
          Path another = directory.resolve("another");
          SharedLock.open(another).close();
          Files.write(file, Files.readAllBytes(another));
        }
      }
    }
  }
}
