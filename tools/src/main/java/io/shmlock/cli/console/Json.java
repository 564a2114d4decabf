package io.shmlock.cli.console;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;

/** Prints JSON that is as safe on a terminal as it is in a parser. */
public final class Json {
  /** The value of each document's {@code schema}. Fields may be added without changing it. */
  public static final int SCHEMA = 1;

  /** Writes the fields of the outermost object. */
  @FunctionalInterface
  public interface Fields {
    void write(JsonWriter json) throws IOException;
  }

  private Json() {}

  public static void print(PrintWriter out, Fields fields) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonWriter json = new JsonWriter(text)) {
      json.setIndent("  ");
      json.beginObject().name("schema").value(SCHEMA);
      fields.write(json);
      json.endObject();
    }
    // Gson leaves the C1 controls and the bidirectional marks as they are.
    text.toString().lines().map(Printable::of).forEach(out::println);
  }
}
