package io.shmlock.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.Strictness;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import picocli.CommandLine.Help.Ansi;

/** What the command did when it was run in this JVM. */
record Outcome(int code, String out, String err) {
  static Outcome shmlock(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
    int code = Shmlock.execute(new PrintWriter(out), new PrintWriter(err), Ansi.OFF, words);
    return new Outcome(code, out.toString(), err.toString());
  }

  /** The output of a run that must have succeeded without a word on stderr. */
  String success() {
    assertThat(code).as(toString()).isZero();
    assertThat(err).isEmpty();
    return out;
  }

  /** The one line of a run that must have failed with this code. */
  String failure(int expected) {
    assertThat(code).as(toString()).isEqualTo(expected);
    assertThat(err).startsWith("shmlock: ").hasLineCount(1);
    return err;
  }

  JsonObject json() {
    return new GsonBuilder()
        .setStrictness(Strictness.STRICT)
        .create()
        .fromJson(out, JsonObject.class);
  }
}
