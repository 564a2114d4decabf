package io.shmlock.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;

/** Compiles programs that must not be on the tests' class path. */
final class Sources {
  private Sources() {}

  static void compile(Path into, Map<String, String> files, List<String> flags) throws IOException {
    List<String> arguments = new ArrayList<>(flags);
    arguments.addAll(List.of("-proc:none", "--release", "17", "-d", into.toString()));
    for (Map.Entry<String, String> file : files.entrySet()) {
      arguments.add(Files.writeString(into.resolve(file.getKey()), file.getValue()).toString());
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
  }
}
