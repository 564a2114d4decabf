package io.shmlock.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The keeper's script, with a shell for its wrapper and a flock(2) lock for its claim, so that the
 * wrapper's death can be put at either side of its telling the command's pid.
 */
@Tag("slow")
class KeeperIT extends InstalledTest {
  private static final Path KEEPER =
      Path.of("src/main/resources/io/shmlock/cli/run/keeper.sh").toAbsolutePath();

  private static final String SCENE =
      """
      eval "$view"; mkfifo pipe alive; exec 6<>alive 7<alive
      (
        exec 9>claim; flock 9
        $keeper sh keeper.sh <pipe &
        exec 8>pipe 9>&- 6>&-
        env -i sleep 600 8>&- &
        echo $! >command
        [ $told = no ] || echo $! >&8
      )
      exec 6>&-
      flock -w 1.5 claim true; echo "while it runs: $?"
      kill $(<command)
      read -u 7 # Until the keeper ends. It could take a process that waited for that for the command.
      flock -w 60 claim true; echo "after its end: $?"
      """;

  /**
   * The keeper is stopped while the command ends, so that it never sees the zombie. It must then
   * fork to learn the kernel's answer, and its failed tries must not use up its descriptors.
   */
  @Test
  void itOutlastsTheCommandThoughItCannotFork() {
    String nobody = "setpriv --reuid 65534 --regid 65534 --clear-groups";
    assumeThat("root and util-linux", nobody + " prlimit --nproc=0: flock --version");
    openToAll();
    Child shell =
        script(
            """
            cp %1$s .; chmod a+r keeper.sh
            sleep 600 & command=$!
            exec 9>claim; flock 9; mkfifo output
            %2$s prlimit --nproc=0: --nofile=32 sh keeper.sh <<<$command >output & keeper=$!
            exec 9>&-; read <output # The keeper closes it once it runs.
            flock -w 0.5 claim true; echo "while it runs: $?"
            kill -STOP $keeper; until grep -q '^State:.T' /proc/$keeper/status; do :; done
            kill $command; wait $command 2>/dev/null
            kill -CONT $keeper
            flock -w 0.5 claim true; echo "while it cannot ask: $?"
            %2$s prlimit --pid $keeper --nproc=$(ulimit -Hu):
            flock -w 60 claim true; echo "after its end: $?"
            """
                .formatted(KEEPER, nobody));
    shell.awaitSuccess();
    assertThat(shell.lines())
        .containsExactly("while it runs: 1", "while it cannot ask: 1", "after its end: 0");
  }

  @Test
  void anInterruptThatCameBeforeTheCommandIsRelayed() {
    assumeThat("a recent env(1)", "env --default-signal=INT true");
    Child shell =
        script(
            """
            mkfifo input output up
            env --default-signal=INT sh %s <input >output & keeper=$!
            exec 8>input; read <output
            kill -INT $keeper
            env --default-signal=INT sh -c 'echo >up; exec sleep 600' 8>&- & command=$!
            read <up; printf '%%s\\n' $command INT >&8
            wait $command; echo "the command ends with $?"
            """
                .formatted(KEEPER));
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("the command ends with 130");
  }

  @Test
  void aDaemonsNewThreadIsNotTakenForTheCommand() {
    assumeThat("root, util-linux and Perl's threads", "unshare -mpf perl -Mthreads -e 1");
    Child shell =
        script(
            """
            cat >scene <<'END'
            mount -t proc proc /proc; mkfifo pipe go up
            perl -Mthreads -e '$| = 1; <STDIN>; threads->create(sub { sleep }); print "\\n"; sleep' <go >up &
            exec 3>go 4<up
            sh %s <pipe & keeper=$!
            exec 8>pipe; echo >&3; read -u 4; exec 8>&-
            wait $keeper; echo ended
            END
            unshare -mpf --kill-child bash scene
            """
                .formatted(KEEPER));
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("ended");
  }

  @Test
  void anOldDaemonWhosePidFollowsTheKeepersIsNotTakenForTheCommand() {
    String last = "/proc/sys/kernel/ns_last_pid";
    assumeThat("root and util-linux", "unshare -mpf --mount-proc sh -c 'echo 99 >" + last + "'");
    Child shell =
        script(
            """
            unshare -mpf --mount-proc --kill-child bash -c '
              echo 100 >%2$s; sleep 600 &
              sleep 0.02 # Start times are in ticks of 10 ms.
              echo 99 >%2$s; sh %1$s </dev/null; echo ended'
            """
                .formatted(KEEPER, last));
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("ended");
  }

  @ParameterizedTest
  @CsvSource({
    "yes, 'mount -t proc proc /proc'",
    "no, 'mount -t proc proc /proc'",
    "yes, 'mount -t proc -o hidepid=2 proc /proc'",
    "no, 'mount -t proc -o hidepid=2 proc /proc'",
    "yes, 'mount -t tmpfs none /proc'",
    "yes, ': the /proc of another PID namespace'"
  })
  void itOutlastsTheCommandWhateverProcShows(String told, String view) {
    String nobody = "setpriv --reuid 65534 --regid 65534 --clear-groups";
    assumeThat("root and util-linux", "unshare -mpf " + nobody + " flock --version");
    openToAll();
    Child shell =
        script(
            "cp %s .; chmod a+r keeper.sh; told=%s view='%s' keeper='%s' unshare -mpf bash -c '%s'"
                .formatted(KEEPER, told, view, nobody, SCENE));
    shell.awaitSuccess();
    assertThat(shell.lines()).containsExactly("while it runs: 1", "after its end: 0");
  }
}
