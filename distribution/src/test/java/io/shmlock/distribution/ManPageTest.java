package io.shmlock.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.cli.Shmlock;
import java.time.LocalDate;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

class ManPageTest {
  @Test
  void everyCommandHasASectionWithAllItsOptions() {
    CommandSpec root = Shmlock.model();
    String page = pageOf(root).replace("\\-", "-");

    assertThat(root.subcommands()).containsKey("inspect");
    for (CommandLine command : root.subcommands().values()) {
      String heading = "\n.SS " + command.getCommandName() + "\n";
      assertThat(page).contains(heading);
      String section = page.substring(page.indexOf(heading) + 1).split("\n\\.S[SH] ", 2)[0];
      for (OptionSpec option : command.getCommandSpec().options()) {
        assertThat(section.contains(option.longestName()))
            .as("%s", option)
            .isEqualTo(!option.hidden());
      }
    }
    assertThat(page).doesNotContain("%n", "${", "@|");
  }

  @Test
  void textIsNeverTakenForRoff() {
    CommandSpec command = CommandSpec.create().name("shmlock");
    command.usageMessage().description(".so secret", "'quoted' \\fB 5 µs");

    assertThat(pageOf(command))
        .contains("\n\\&.so secret\n", "\n\\&\\(aqquoted\\(aq \\efB 5 \\[u00B5]s\n");
  }

  private static String pageOf(CommandSpec command) {
    return ManPage.of(command, "1.0", LocalDate.EPOCH);
  }
}
