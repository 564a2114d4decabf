package app;

import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the README's example, which bin/check-install writes into the class {@code Readme}. */
public final class Main {
  private static final int ORDERS = 200;

  private Main() {}

  public static void main(String[] args) throws Exception {
    Book book = new Book(Path.of("book"));
    switch (args[0]) {
      case "die" -> {
        while (true) {
          Readme.example(book, Book.FATAL);
        }
      }
      case "add" -> {
        Files.createFile(Path.of(args[1]));
        while (!Files.exists(Path.of(args[2]))) {
          Thread.sleep(1); // Until the other JVM is up too.
        }
        while (book.addedHere() < ORDERS) {
          Readme.example(book, "order");
        }
      }
      default -> System.out.println(book);
    }
  }
}
