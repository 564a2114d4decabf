package io.shmlock.examples.agent;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.RandomAccessFile;

/** Appends entries to a file. It is safe between threads, and knows nothing of other processes. */
public final class Journal {
  private final RandomAccessFile file;

  private Journal(RandomAccessFile file) {
    this.file = file;
  }

  /** Two processes can seek to the same end, and then one writes over the other. */
  synchronized void append(String entry) throws IOException {
    file.seek(file.length());
    file.write((entry + "\n").getBytes(US_ASCII));
  }

  /** Takes the file, the writer's name and a count, and begins when a line comes in. */
  public static void main(String[] args) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(args[0], "rw")) {
      Journal journal = new Journal(file);
      System.out.println("ready");
      System.in.read();
      for (int i = 0; i < Integer.parseInt(args[2]); i++) {
        journal.append(args[1] + " " + i);
      }
    }
  }
}
