package io.shmlock.fuzz;

import static io.shmlock.fuzz.Specimen.require;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.layout.Header;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.HeapWords;
import io.shmlock.layout.file.LockFileException;
import io.shmlock.layout.file.RawFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/**
 * Spoils the header and the length. Looking at the file and opening it must agree on whether it is
 * sound, and a refusal must name the file and leave it as it was.
 *
 * <p>An input is a byte of choices, four of length, and a mask to XOR over the file's start.
 */
public final class HeaderFuzzer {
  private static final int RESEAL = 1;
  private static final int CUT = 2;
  private static final int PREFIX = 1 + Integer.BYTES;
  private static final Layout LAYOUT = Layout.of(9);
  private static final Specimen SPECIMEN = new Specimen();

  private HeaderFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length < PREFIX) {
      return;
    }
    byte[] bytes = Specimen.sound(LAYOUT);
    for (int i = PREFIX; i < Math.min(input.length, Header.LENGTH); i++) {
      bytes[i - PREFIX] ^= input[i];
    }
    if ((input[0] & RESEAL) != 0) {
      Words words = new HeapWords(bytes); // No fuzzer would get past the checksum by itself.
      words.set(Header.CHECKSUM, Header.checksum(words));
    }
    int cut = Math.floorMod(ByteBuffer.wrap(input).getInt(1), bytes.length);
    int length = (input[0] & CUT) != 0 ? cut : bytes.length;
    check(SPECIMEN.write(bytes, length), Arrays.copyOf(bytes, length));
  }

  private static void check(Path path, byte[] content) throws IOException {
    Optional<LockFileException.Reason> fault;
    try (RawFile raw = RawFile.open(path)) {
      fault = raw.fault().map(LockFileException::reason);
    }
    boolean damaged;
    try {
      damaged = LockSnapshot.of(path).state() == LockSnapshot.State.DAMAGED;
      require(fault.isEmpty(), "a snapshot is taken of sound headers alone");
    } catch (LockFileException refusal) {
      require(fault.equals(Optional.of(refusal.reason())), "all readers give one reason");
      damaged = refusal.reason() != LockFileException.Reason.EMPTY;
    }
    try (SharedLock lock = SharedLock.open(path)) {
      require(!damaged, "a damaged file is refused");
      require(lock.tryLock(), "a lock that nobody else has open can be taken");
      lock.unlock();
    } catch (IOException refusal) {
      require(damaged, "a sound file is opened");
      require(String.valueOf(refusal.getMessage()).startsWith(path + ": "), "the path is named");
      require(Arrays.equals(Files.readAllBytes(path), content), "a refused file is untouched");
    }
  }
}
