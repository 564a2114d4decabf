package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExistingFileTest extends HostFixture {
  @Test
  void processesThatRaceForAnAbsentOrTouchedFileAllGetOneLock() throws IOException {
    List<Remote> racers = List.of(start(), start(), start());
    Path counter = Files.write(directory.resolve("counter"), new byte[Long.BYTES]);
    int rounds = 40;
    for (int round = 0; round < rounds; round++) {
      file = directory.resolve("round-" + round);
      if (round % 2 == 0) {
        Files.createFile(file);
      }
      for (int i = 0; i < racers.size(); i++) {
        racers.get(i).begin("open", file, 10 + i);
        racers.get(i).begin("count", counter, 10);
      }
      for (Remote racer : racers) {
        racer.answer();
        racer.answer();
      }
      assertThat(snapshot().members()).hasSize(racers.size());
      racers.forEach(racer -> racer.does("close"));
    }
    assertThat(ByteBuffer.wrap(Files.readAllBytes(counter)).getLong()).isEqualTo(rounds * 30L);
    assertThat(directory.toFile().list()).hasSize(rounds + 1);
  }

  @Test
  void whatIsNoLockFileIsRefusedByNameAndLeftAlone() throws IOException {
    Remote puppet = start();
    Path text = Files.writeString(directory.resolve("orders.pid"), "4711\n");
    Path fifo = directory.resolve("fifo");
    puppet.shell("mkfifo '" + fifo + "'");

    assertThat(puppet.failsTo("open", text)).contains(text + ": is not a lock file");
    assertThat(puppet.failsTo("open", directory)).contains("is a directory");
    assertThat(puppet.failsTo("open", fifo)).contains("is a FIFO");
    assertThat(puppet.failsTo("open", directory.resolve("no/such/orders.lock")))
        .contains("the directory " + directory.resolve("no") + " does not exist");
    assertThat(text).hasContent("4711\n");
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("orders.pid", "fifo");
  }

  @Test
  void aDeviceIsRefused() {
    Path device = directory.resolve("null");
    assumeThisWorks("the right to make a device", "mknod", device.toString(), "c", "1", "3");

    assertThat(start().failsTo("open", device)).contains("is a device");
  }

  @Test
  void anExistingFileKeepsItsCapacityAndPermissionsAndAFullTableIsRefused() throws IOException {
    Remote latecomer = start();
    try (SharedLock lock = SharedLock.open(file, LockOptions.defaults().withCapacity(1))) {
      assertThat(latecomer.failsTo("open", file, 100)).contains("member table is full");
      assertThat(lock.snapshot().members()).hasSize(1);
    }

    assertThat(latecomer.does("open", file, 100, "rw-rw-rw-").ask("capacity")).isEqualTo("1");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }
}
