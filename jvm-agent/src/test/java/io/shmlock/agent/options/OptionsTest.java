package io.shmlock.agent.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.LockOptions;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  @TempDir Path directory;

  @Test
  void commasInASignatureDoNotEndTheOption() {
    assertThat(rules("guard=a.B#c(String, int...),guard=a.B#d,file=/x,timeout=1.5s"))
        .containsExactly(
            "guard=a.B#c(String,int[]),file=/x,timeout=1500 ms,onOwnerDeath=log",
            "guard=a.B#d,file=/x,timeout=1500 ms,onOwnerDeath=log");
  }

  @Test
  void aRuleIsSharedByItsOwnOptionOrByTheDefault() {
    assertThat(rules("shared=true,file=/x,r.guard=a.B#get,w.guard=a.B#put,w.shared=false"))
        .containsExactly(
            "guard=a.B#get,file=/x,shared=true,onOwnerDeath=log",
            "guard=a.B#put,file=/x,onOwnerDeath=log");
  }

  @Test
  void aSignatureMatchesWholeNamesOnly() {
    MethodPattern pattern = MethodPattern.parseAll("a.B#c(Map.Entry[],Date)").get(0);

    assertThat(pattern.matches("c", List.of("java.util.Map$Entry[]", "java.sql.Date"))).isTrue();
    assertThat(pattern.matches("c", List.of("java.util.Map$Entry[]", "a.LocalDate"))).isFalse();
    assertThat(pattern.matches("c", List.of("java.util.Map$Entry", "java.sql.Date"))).isFalse();
  }

  @Test
  void optionsOfTheJvmChangeOnlyWhatTheyName() {
    LockOptions options =
        Options.parse("permissions=660,label=gateway", directory)
            .lockOptions(LockOptions.defaults().withCapacity(9));

    assertThat(PosixFilePermissions.toString(options.permissions())).isEqualTo("rw-rw----");
    assertThat(options.label()).isEqualTo("gateway");
    assertThat(options.capacity()).isEqualTo(9);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,false",
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "UTF-32BE,true"
  })
  void aConfigFileIsReadAsPeopleSaveIt(String charset, boolean marked) throws IOException {
    String text =
        (marked ? "\ufeff" : "")
            + "TIMEOUT = 50 MS \r\n# a comment\r\n\r\n"
            + "  Journal.Guard : a.Caf\u00e9#add, \\ \r\n   a.Caf\u00e9#drop\u00a0\r\n"
            + "journal.FILE=\"/x\"\t\r\n"
            + "book.guard=a.Book#add\r\nbook.file=book.lock\r\nbook.timeout=none\r\n"
            + "book.on-owner-death=Fail";
    Files.writeString(directory.resolve("rules"), text, Charset.forName(charset));

    assertThat(rules("config=rules"))
        .containsExactly(
            "guard=a.Caf\u00e9#add,file=/x,timeout=50 ms,onOwnerDeath=log",
            "guard=a.Caf\u00e9#drop,file=/x,timeout=50 ms,onOwnerDeath=log",
            "guard=a.Book#add,file=" + directory.resolve("book.lock") + ",onOwnerDeath=fail");
  }

  @Test
  void latin1IsReadAsPropertiesWouldReadIt() throws IOException {
    assertThat(rulesOf("# \u0093x\u0094\nguard=a.Caf\u00e9#c\nfile=/x"))
        .containsExactly("guard=a.Caf\u00e9#c,file=/x,onOwnerDeath=log");
  }

  @Test
  void aCommentInLatin1LeavesTheRestUtf8() throws IOException {
    assertThat(rulesOf("# caf\u00e9\nguard=a.Caf\u00c3\u00a9#c\nfile=/x"))
        .containsExactly("guard=a.Caf\u00e9#c,file=/x,onOwnerDeath=log");
  }

  @Test
  void mixedEncodingsAndOtherCodePagesAreRefusedByLine() {
    assertThatThrownBy(() -> rulesOf("guard=a.Caf\u00c3\u00a9#c\nfile=/caf\u00e9"))
        .hasMessageContaining("line 2 is not UTF-8");
    assertThatThrownBy(() -> rulesOf("guard=a.B#c\nfile=/x\\\n#\u0080"))
        .hasMessageContaining("line 3 is neither UTF-8 nor Latin-1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "guard=a.B#c\nfile=/x\\ \ntimeout=1s",
        "guard=a.B#c\nfile=/x \\\t\r\ntimeout 1s",
        "guard=a.B#c, \\ \nfile=/x\ntimeout=1s\\ ",
        "guard=a.B#c\nfile \\ \n= /x\ntimeout=1s",
        "guard=a.B#c\nfile=/x\\ \n#/y\ntimeout=1s",
        "guard=a.B#c\nfile= \\ \n  /x\n# note \\\ntimeout=\\\n  1s"
      })
  void aBackslashBeforeASpaceSwallowsNoOption(String text) throws IOException {
    assertThat(rulesOf(text)).containsExactly("guard=a.B#c,file=/x,timeout=1 s,onOwnerDeath=log");
  }

  @ParameterizedTest
  @ValueSource(strings = {"book#1", "jobs/nightly", "a/b#c"})
  void aBackslashBeforeASpaceSwallowsNoOptionOfAnOddlyNamedRule(String rule) throws IOException {
    assertThat(rulesOf("%1$s.guard=a.B#c\n%1$s.file=/x\\ \n%1$s.timeout = 1s".formatted(rule)))
        .containsExactly("guard=a.B#c,file=/x,timeout=1 s,onOwnerDeath=log");
  }

  @Test
  void aBackslashBeforeASpaceGoesOnIntoALineThatCanBeNoOption() throws IOException {
    String text = "guard=a.B#c \\ \n, a.B#d\nfile=/x/\\ \ny/env=prod";

    assertThat(rulesOf(text)).isEqualTo(rulesOf(text.replace("\\ \n", "")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          guard=a.B#c                          | add file=PATH
          file=/x                              | no effect without guard=
          a.guard=a.B#c,file=/x,b.timeout=1s   | no effect without b.guard=
          guard=a.B.c,file=/x                  | name a method as
          guard=a.B#<init>,file=/x             | Constructors
          guard=a.B#c(List<String>),file=/x    | is not a type
          guard=a.B#c,file=/x,timeout=50       | "50" is not a duration
          guard=a.B#c,file=/x,timeout=-1s      | is not a duration
          guard=a.B#c,file=/x,timeout=9999999h | 292 years
          guard=a.B#c,file=/x,FILE=/y          | file is given twice
          guard=a.B#c,file=                    | the value is missing
          guard=a.B#c,file=/x # the journal    | a comment would become part
          guard=a.B#c,file=${unset}/x          | "unset" is not set
          guard=a.B#c,file=/x,shared=maybe     | true or false
          verbose                              | is not name=value
          a.watchdog=1s                        | applies to the whole JVM
          watchdog=0                           | shortest threshold
          capacity=0                           | capacity=0
          permissions=rw                       | as 660
          config=absent                        | does not exist
          config=/dev/zero                     | larger than 1 MiB
          config=/dev/null                     | has no options
          """)
  void aMistakeIsRefusedWithItsCause(String text, String cause) {
    assertThatThrownBy(() -> rules(text)).isInstanceOf(Refusal.class).hasMessageContaining(cause);
  }

  /** Each char of the text is one byte of the file. */
  private List<String> rulesOf(String text) throws IOException {
    Files.writeString(directory.resolve("rules"), text, ISO_8859_1);
    return rules("config=rules");
  }

  private List<String> rules(String text) {
    return Options.parse(text, directory).rules().stream().map(Rule::toString).toList();
  }
}
