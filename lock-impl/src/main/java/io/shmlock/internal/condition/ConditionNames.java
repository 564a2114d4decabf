package io.shmlock.internal.condition;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.internal.SharedFile;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.Text;
import io.shmlock.layout.Words;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The file's table of condition names. A name enters it in one CAS and never leaves. */
public final class ConditionNames {
  private ConditionNames() {}

  /**
   * Returns the index of a name, after adding it if it is new.
   *
   * @throws IllegalArgumentException if the name is empty or does not fit
   * @throws IllegalStateException if the table is full
   */
  public static int indexOf(SharedFile file, String name) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("a condition's name must not be empty");
    }
    Text.requireFits("the condition's name", name, ConditionRecord.NAME_BYTES);
    file.requireIntact();
    Words words = file.words();
    long key = keyOf(name);
    for (int index = 0; index < ConditionRecord.COUNT; index++) {
      words.compareAndSet(ConditionRecord.key(index), ConditionRecord.UNUSED, key);
      if (words.get(ConditionRecord.key(index)) == key) {
        // Everyone writes the text, since whoever set the key may have died before it.
        Text.write(
            words, ConditionRecord.name(index), Text.encode(name, ConditionRecord.NAME_BYTES));
        return index;
      }
    }
    throw new IllegalStateException(
        file.name()
            + ": the lock already has "
            + ConditionRecord.COUNT
            + " named conditions, which is the limit. Reuse a name, or use another lock file.");
  }

  private static long keyOf(String name) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(name.getBytes(UTF_8));
      return ByteBuffer.wrap(digest).getLong() | 1;
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java runtime has SHA-256", e);
    }
  }
}
