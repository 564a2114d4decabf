package io.shmlock.bench.report;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * One case's run on one JDK, as it is saved.
 *
 * @param finished an ISO instant
 * @param leftOut a sentence for each lock that could not run
 */
public record Result(
    String name, Machine machine, String finished, List<String> leftOut, Figures figures) {
  private static final Gson JSON = new GsonBuilder().disableHtmlEscaping().create();

  public static Result read(Path file) throws IOException {
    try {
      Result result = JSON.fromJson(Files.readString(file), Result.class);
      if (result == null || result.machine == null || result.figures == null) {
        throw new JsonParseException("parts are missing");
      }
      return result;
    } catch (JsonParseException e) {
      throw new IOException(file + " is not a saved result. Delete it and run its case again.", e);
    }
  }

  public void saveIn(Path directory) throws IOException {
    Files.createDirectories(directory);
    Files.writeString(
        directory.resolve(name + "-jdk" + machine.feature() + ".json"), JSON.toJson(this) + "\n");
  }

  String jdk() {
    return "JDK " + machine.feature();
  }
}
