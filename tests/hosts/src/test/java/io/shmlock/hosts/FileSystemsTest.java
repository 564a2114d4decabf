package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class FileSystemsTest extends HostFixture {
  @Test
  void aFullFileSystemFailsTheCreationAndLeavesNothingHalfMade() {
    Remote puppet = start(puppetWithTmpfs(directory, "size=128k"));

    assertThat(puppet.failsTo("open", file)).contains(file + ": ", "No space", "--shm-size");
    inDirectory(puppet, "test -z \"$(ls -A)\" && touch orders.lock");
    assertThat(puppet.failsTo("open", file)).contains("No space");
    inDirectory(puppet, "test -f orders.lock && test ! -s orders.lock");

    inDirectory(puppet, "mount -o remount,size=1m .");
    assertThat(puppet.does("open", file).says("try")).isTrue();
  }

  @Test
  void aFileSystemThatFillsUpLaterCannotMakeTheMappingFault() {
    Remote puppet = start(puppetWithTmpfs(directory, "size=1m")).does("open", file);
    inDirectory(puppet, "test $(($(stat -c '%b * %B' orders.lock))) -ge $(stat -c %s orders.lock)");
    inDirectory(puppet, "cp --sparse=always orders.lock holes.lock");
    inDirectory(puppet, "! cat /dev/zero > ballast 2> /dev/null");

    puppet.does("lock").does("unlock").does("close");
    puppet.does("open", file).does("lock").does("unlock").does("check");
    assertThat(puppet.failsTo("open", directory.resolve("holes.lock"))).contains("No space");
  }

  @Test
  void aReadOnlyFileSystemIsNamed() {
    Remote puppet = start(puppetWithTmpfs(directory, "ro"));

    assertThat(puppet.failsTo("open", file)).contains("Read-only", "a writable file system");
  }

  /** FUSE stands for the network file systems, which are told by the same call. */
  @Test
  void aFileSystemThatOtherHostsMayShareIsRefused() throws IOException {
    assumeThisWorks("bindfs", "bindfs", "--version");
    Path served = Files.createDirectory(directory.resolve("served"));
    Path mounted = Files.createDirectory(directory.resolve("mounted"));
    Files.createFile(served.resolve("touched.lock"));
    // The daemon ends with the PID namespace.
    Remote puppet = start(puppet().prefix(unshare("--pid", "--fork", "--mount-proc")));
    String mount = "bindfs '" + served + "' '" + mounted + "'";
    assumeTrue(puppet.ask("shell", mount).equals("0"), "needs the right to mount FUSE");

    for (String name : new String[] {"new.lock", "touched.lock"}) {
      assertThat(puppet.failsTo("open", mounted.resolve(name))).contains("FUSE", "one host only");
    }
    assertThat(served.resolve("new.lock")).doesNotExist();
    assertThat(served.resolve("touched.lock")).isEmptyFile();
  }

  private void inDirectory(Remote puppet, String script) {
    puppet.shell("cd '" + directory + "' && " + script);
  }
}
