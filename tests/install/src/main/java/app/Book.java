package app;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** The README's book: a count of orders in a mapped file, which notices a second holder. */
final class Book {
  /** The order that ends the JVM while it is half added. */
  static final String FATAL = "fatal";

  private static final int ORDERS = 0;
  private static final int ADDING = ORDERS + Long.BYTES;
  private static final int ROLLBACKS = ADDING + Long.BYTES;

  private final ByteBuffer words;
  private int addedHere;

  Book(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
      words = channel.map(FileChannel.MapMode.READ_WRITE, 0, ROLLBACKS + Long.BYTES);
    }
  }

  void add(String order) {
    if (words.getLong(ADDING) != 0) {
      throw new IllegalStateException("another order is half added");
    }
    words.putLong(ADDING, 1);
    long orders = words.getLong(ORDERS);
    if (order.equals(FATAL)) {
      Runtime.getRuntime().halt(0);
    }
    LockSupport.parkNanos(200_000); // Long enough that, with no lock, two JVMs would meet here.
    words.putLong(ORDERS, orders + 1);
    words.putLong(ADDING, 0);
    addedHere++;
  }

  void rollBack() {
    words.putLong(ADDING, 0);
    words.putLong(ROLLBACKS, words.getLong(ROLLBACKS) + 1);
  }

  int addedHere() {
    return addedHere;
  }

  @Override
  public String toString() {
    return "orders=" + words.getLong(ORDERS) + " rollbacks=" + words.getLong(ROLLBACKS);
  }
}
