package io.shmlock.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On an odd host the command works, or says in one line what is in its way. */
@Tag("slow")
class StartUpIT extends InstalledTest {
  private static final String NOBODY = "setpriv --reuid 65534 --regid 65534 --clear-groups";

  /** Defines {@code settle CACHE}, which waits until the archive's maker has ended. */
  private static final String SETTLE =
      """
      settle() {
        until [ -e "$1"/*/java ]; do sleep 0.05; done
        while grep -qsa "ClassArchiv[e].$PWD/" /proc/[0-9]*/cmdline; do sleep 0.05; done
      }; export -f settle
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SHMLOCK_JAVA_OPTS=--limit-modules=java.base  | 69 | module jdk.unsupported
          SHMLOCK_JAVA_OPTS=-Xnonsense                 | 69 | -Xnonsense.*SHMLOCK_JAVA_OPTS
          SHMLOCK_JAVA_OPTS=-Djna.tmpdir=/proc/none    | 66 | jna.tmpdir=DIR.*SHMLOCK_JAVA_OPTS
          JAVA_HOME=/none                              | 69 | cannot find /none/bin/java
          ulimit -v 100000;                            | 69 | ulimit -v
          ulimit -n 12;                                | 6. | ulimit -n
          ulimit -f 1;                                 | 66 | ulimit -f
          """)
  void whatCannotWorkIsNamedAndIsNoConflict(String setUp, String code, String cause) {
    Child shell = script(setUp + " shmlock run test.lock true");
    assertThat(Integer.toString(shell.awaitExit())).matches(code);
    assertThat(shell.lines()).singleElement().asString().containsPattern("^shmlock: .*" + cause);
  }

  @Test
  void listSaysHowManyFilesItMayNotRead() {
    assumeThat("root and util-linux", NOBODY + " true");
    openToAll();
    Child shell =
        script(
            """
            mkdir -m 755 locks; mkfifo orders; export SHMLOCK_CACHE=
            shmlock create locks/plain >/dev/null
            SHMLOCK_PLATFORM=portable shmlock run locks/portable -c 'cat orders' & exec 9>orders
            chmod 644 locks/plain locks/portable
            %1$s shmlock list locks | cut -d' ' -f1
            chmod 744 locks; %1$s shmlock list locks
            exec 9>&-; wait
            """
                .formatted(NOBODY));
    shell.awaitSuccess();
    assertThat(shell.lines())
        .contains("plain", "shmlock: left out 3 files that you may not read")
        .anyMatch(line -> line.matches("shmlock: left out [12] files? .*"));
  }

  @Test
  void anOldJavaIsNamed() {
    Child shell =
        script(
            """
            mkdir -p old/bin; cp "$JAVA_HOME/bin/java" old/bin
            echo 'JAVA_VERSION="11.0.2"' >old/release; JAVA_HOME=$PWD/old shmlock list
            """);
    assertThat(shell.awaitExit()).isEqualTo(69);
    assertThat(shell.lines()).singleElement().asString().contains("is Java 11.0.2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "env -i JAVA_HOME=\"$JAVA_HOME\"",
        "env SHELLOPTS=errexit:nounset:noglob:pipefail",
        "env LANG=tr_TR.UTF-8 TMPDIR=/none HOME=/none",
        "env JAVA_TOOL_OPTIONS='-XX:+UseParallelGC -Xmx2m -javaagent:none.jar'",
        "env SHMLOCK_JAVA_OPTS='-XX:+UseParallelGC -Xmx8m'"
      })
  void anOddEnvironmentIsNoObstacle(String prefix) {
    Child shell = script(prefix + " SHMLOCK_CACHE= $(command -v shmlock) run test.lock echo ran");
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("ran");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ro", "noexec", "size=64k"})
  void aHardenedHomeAndTemporaryDirectoryAreNoObstacle(String option) {
    assumeThat("a mount namespace", "unshare -m mount -t tmpfs none .");
    Child shell =
        script(
            SETTLE
                + """
            mkdir hard; unset SHMLOCK_CACHE XDG_CACHE_HOME
            export HOME=$PWD/hard TMPDIR=$PWD/hard SHMLOCK_JAVA_OPTS=-Djava.io.tmpdir=$PWD/hard
            unshare -m bash -ec 'mount -t tmpfs -o %s none hard
              shmlock run test.lock echo ran; [ ! -w hard ] || settle hard/.cache/shmlock
              shmlock run test.lock echo ran'
            """
                    .formatted(option));
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("ran", "ran");
  }

  @Test
  void theArchiveIsMadeOnceUsedFromThenOnAndRenewedWithTheJar() {
    Child shell =
        script(
            SETTLE
                + """
            export SHMLOCK_CACHE=$PWD/cache
            job() { shmlock run test.lock -c 'grep -q cache/.*classes.jsa /proc/$PPID/maps && echo shared || echo plain'; settle cache; }
            made() { stat -c %y cache/*/classes.jsa; }
            job; first=$(made); job; [ "$first" = "$(made)" ] || echo made again
            touch "$(dirname "$(command -v shmlock)")"/../lib/*.jar; job; job
            chmod u+w cache/*/classes.jsa; echo junk | tee cache/*/classes.jsa >/dev/null; job; job
            for open in . cache; do chmod o+w $open; job; chmod +t $open; job; done
            """);
    shell.awaitSuccess();
    assertThat(shell.lines())
        .containsExactly(
            "plain", "shared", "plain", "shared", "plain", "shared", "plain", "shared", "plain",
            "shared");
  }

  @Test
  void theFirstJobAndItsPipesEndBeforeTheArchiveIsMade() {
    Child shell =
        script(
            SETTLE
                + """
                export SHMLOCK_CACHE=$PWD/cache
                shmlock run test.lock echo ran 3>&1 | cat
                [ -e cache/*/java ] || echo not yet
                settle cache; [ -s cache/*/classes.jsa ] && echo made
                """);
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("ran", "not yet", "made");
  }

  @Test
  void noCacheIsMadeWhereOthersCouldReplaceIt() {
    script("mkdir -m 777 open; SHMLOCK_CACHE=$PWD/open/cache shmlock run test.lock true")
        .awaitSuccess();
    assertThat(directory.resolve("open")).isEmptyDirectory();
  }

  @Test
  void aSmallContainerGetsNoArchive() {
    String group =
        "group=/sys/fs/cgroup/memory$(sed -n 's/^[0-9]*:memory://p' /proc/self/cgroup)/%s; "
            .formatted(directory.getFileName());
    assumeThat("a writable memory cgroup of version 1", group + "mkdir $group");
    Child shell =
        script(
            group
                + """
                echo 200M >$group/memory.limit_in_bytes; export SHMLOCK_CACHE=$PWD/cache
                (echo $BASHPID >$group/cgroup.procs; exec shmlock run test.lock echo ran)
                rmdir $group; ls cache/*
                """);
    shell.awaitSuccess();
    assertThat(shell.lines()).contains("ran", "jar").doesNotContain("classes.jsa");
  }

  @Test
  void noUserTakesAnothersArchiveOrWritesInAnothersHome() {
    assumeThat("root and setpriv", NOBODY + " true");
    openToAll();
    Child shell =
        script(
            SETTLE
                + """
            mkdir -m 755 home; chown 65534 home; umask 0; unset SHMLOCK_CACHE XDG_CACHE_HOME
            export HOME=$PWD/home TMPDIR=/proc
            job() { "$@" shmlock run test.lock -c 'grep -c home/.*classes.jsa /proc/$PPID/maps; :'; }
            job %1$s >/dev/null; settle home/.cache/shmlock; [ "$(job %1$s)" -gt 0 ] && echo own
            job; job env SHMLOCK_CACHE=$HOME/.cache/shmlock; find home -uid 0
            """
                    .formatted(NOBODY));
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("own", "0", "0");
  }
}
