package io.shmlock.process.puppet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * A JVM whose threads do what standard input says. A line is a thread's name, a command and its
 * arguments, between tabs. Each is answered with "name> " and the result or the exception. The
 * commands on threads are here, and those on the lock are in {@link Commands}.
 */
public final class Puppet {
  /** The result of a command that returns nothing. */
  public static final String DONE = "done";

  private record Performer(Thread thread, BlockingQueue<List<String>> script) {}

  private final Map<String, Performer> performers = new ConcurrentHashMap<>();
  private final Commands commands;

  private Puppet(Path lockFile) {
    commands = new Commands(lockFile);
  }

  public static void main(String[] args) throws IOException {
    Puppet puppet = new Puppet(Path.of(args[0]));
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = nextLine(input); line != null; line = nextLine(input)) {
      List<String> words = List.of(line.split("\t", -1));
      Performer performer = puppet.performers.computeIfAbsent(words.get(0), puppet::start);
      performer.script().add(words.subList(1, words.size()));
    }
  }

  /** The last command may fill the heap before this thread is back in its read. */
  private static String nextLine(BufferedReader input) throws IOException {
    while (true) {
      try {
        return input.readLine();
      } catch (OutOfMemoryError full) {
        // No line is sent while it is full, so none is lost.
      }
    }
  }

  private Performer start(String name) {
    BlockingQueue<List<String>> script = new LinkedBlockingQueue<>();
    Thread thread = Crew.newThread(name.startsWith("virtual"), () -> perform(name, script));
    thread.setName(name);
    thread.start();
    return new Performer(thread, script);
  }

  private void perform(String name, BlockingQueue<List<String>> script) {
    for (List<String> line = next(script); !line.get(0).equals("end"); line = next(script)) {
      Object result;
      try {
        result = execute(line.get(0), line.subList(1, line.size()));
      } catch (Exception | Error e) {
        e.printStackTrace();
        result = "threw " + e;
      }
      System.out.println(name + "> " + result);
    }
  }

  private Object execute(String command, List<String> arguments) throws Exception {
    switch (command) {
      case "interrupt" -> performers.get(arguments.get(0)).thread().interrupt();
      case "awaitEndOf" -> performers.get(arguments.get(0)).thread().join();
      case "exit" -> System.exit(0);
      case "halt" -> Runtime.getRuntime().halt(0);
      default -> {
        return commands.execute(command, arguments);
      }
    }
    return DONE;
  }

  private static List<String> next(BlockingQueue<List<String>> script) {
    try {
      return script.take();
    } catch (InterruptedException e) {
      throw new AssertionError("interrupted between two commands", e);
    }
  }
}
