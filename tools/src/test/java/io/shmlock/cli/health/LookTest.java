package io.shmlock.cli.health;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.SharedLock;
import io.shmlock.layout.Header;
import io.shmlock.layout.file.LockFileException;
import io.shmlock.layout.file.LockFileView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LookTest {
  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = directory.resolve("file");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatComesOfMixingTwoFilesIsDropped(boolean throwing) throws IOException {
    Files.writeString(file, "old");
    Path successor = Files.writeString(directory.resolve("successor"), "new");

    String found =
        Look.at(
            file,
            () -> {
              String first = Files.readString(file);
              if (Files.exists(successor)) {
                Files.move(successor, file, REPLACE_EXISTING);
              }
              if (throwing && !first.equals(Files.readString(file))) {
                throw new IOException("is of another kind");
              }
              return first + Files.readString(file);
            });

    assertThat(found).isEqualTo("newnew");
  }

  @Test
  void aFileThatIsCutOffUnderItsMappingIsReportedAsItIsThen() throws IOException {
    SharedLock.open(file).close();
    Look.Steps<Long> steps =
        () -> {
          try (LockFileView view = LockFileView.open(file)) {
            Files.write(file, new byte[0]);
            return view.words().get(Header.GATE);
          }
        };

    assertThatThrownBy(() -> Look.at(file, steps))
        .isInstanceOf(LockFileException.class)
        .hasMessageStartingWith(file + ": is empty");
  }

  @Test
  void aFileThatNeverRestsIsGivenUp() throws IOException {
    Files.createFile(file);

    assertThatThrownBy(() -> Look.at(file, () -> Files.writeString(file, "x", APPEND)))
        .hasMessageContaining("whenever it is read");
  }

  @Test
  void aMistakeIsNotBlamedOnAFileAtRest() throws IOException {
    Files.createFile(file);

    assertThatThrownBy(() -> Look.at(file, () -> Integer.parseInt("x")))
        .isInstanceOf(NumberFormatException.class);
  }
}
