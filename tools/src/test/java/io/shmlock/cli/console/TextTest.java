package io.shmlock.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  @Test
  void controlsAreSpelledOutAndLettersAreKept() {
    assertThat(Printable.quoted("é\"\\\n\033[2J" + (char) 0x9b + (char) 0x202e + "日🔒"))
        .isEqualTo("\"é\\\"\\\\\\n\\u001b[2J\\u009b\\u202e日🔒\"");
  }

  @Test
  void anyBytesSurviveAsAnArgumentAndAsAFileName() {
    Random random = new Random(1);
    for (int i = 0; i < 2_000; i++) {
      byte[] bytes = new byte[2 + random.nextInt(8)];
      random.nextBytes(bytes);
      assertThat(Arguments.bytes(Arguments.text(bytes))).isEqualTo(bytes);
      String name = "/x" + Arguments.text(bytes).replaceAll("[/\0]", "_");
      assertThat(Arguments.name(Arguments.path(name))).isEqualTo(name);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/a/b.lock", "it's $HOME `id` *", "a\nb\033'\\", "é", "x\udcff1"})
  void aShellReadsASuggestedWordBackExactly(String text) throws IOException {
    Process bash = new ProcessBuilder("bash").start();
    try (var script = bash.getOutputStream()) {
      script.write(Arguments.bytes("printf %s " + Printable.shellWord(text)));
    }
    assertThat(bash.getInputStream().readAllBytes()).isEqualTo(Arguments.bytes(text));
  }
}
