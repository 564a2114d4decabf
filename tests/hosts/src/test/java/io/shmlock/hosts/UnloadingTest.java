package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Eventually;
import io.shmlock.layout.Header;
import io.shmlock.layout.file.HeapWords;
import io.shmlock.layout.os.Platform;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The library in a class loader that comes and goes, as a web application's does. */
class UnloadingTest extends HostFixture {
  private final List<String> askedTooLate = new CopyOnWriteArrayList<>();
  private final String usualBackEnd = System.getProperty(Platform.PROPERTY, "");

  @AfterEach
  void restoreTheBackEnd() {
    System.setProperty(Platform.PROPERTY, usualBackEnd);
  }

  @ParameterizedTest(name = "on {0}, having closed its lock: {1}")
  @CsvSource({"linux, true", "linux, false", "portable, true", "portable, false"})
  void aStoppedLoaderIsAskedForNothingAndIsCollectedThoughItsThreadLivesOn(
      String backEnd, boolean closes) throws Exception {
    System.setProperty(Platform.PROPERTY, backEnd);
    List<WeakReference<ClassLoader>> loaders =
        List.of(deploy(closes), deploy(closes), deploy(closes), deploy(closes));

    Eventually.until(
        "the loaders are collected",
        () -> {
          System.gc();
          return loaders.stream().allMatch(loader -> loader.refersTo(null));
        });
    assertThat(askedTooLate).isEmpty();
  }

  @Test
  void theJanitorNeedsNoClassForTheFirstHoldThatItSees() throws Exception {
    try (Deployment loader = new Deployment()) {
      Lock opened = loader.open(file);
      assertThat(opened.tryLock()).isTrue();
      loader.beforeEachLoad(askedTooLate::add);

      Eventually.until("the janitor has stamped the hold", () -> holdStamp() != 0);

      assertThat(askedTooLate).isEmpty();
      opened.unlock();
      ((AutoCloseable) opened).close();
    }
  }

  private WeakReference<ClassLoader> deploy(boolean closes) throws Exception {
    try (Deployment loader = new Deployment()) {
      Lock opened = loader.open(file);
      assertThat(opened.tryLock()).isTrue();
      opened.unlock();
      if (closes) {
        ((AutoCloseable) opened).close();
      }
      loader.beforeEachLoad(askedTooLate::add);
      return new WeakReference<>(loader);
    }
  }

  private long holdStamp() {
    try {
      return new HeapWords(Files.readAllBytes(file)).get(Header.HOLD_STAMP);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
