package io.shmlock.bench.worker;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;

/** A worker's answer, one line such as {@code done early=0 times=120:7,121:3,}. */
public final class Reply {
  /** The start of the line. */
  public static final String DONE = "done";

  /** The line by which a worker says that a command that lasts has begun. */
  public static final String RUNNING = "running";

  private static final Pattern FIELD = Pattern.compile(" (\\w+)=(\\S*)");
  private static final Pattern BUCKET = Pattern.compile("(\\d+):(\\d+),");
  private static final long LONGEST_NANOS = 600_000_000_000L;

  private final Map<String, String> fields = new LinkedHashMap<>();

  /** A histogram of nanoseconds, true to 1%. It never grows, so recording allocates nothing. */
  public static Histogram newHistogram() {
    return new Histogram(LONGEST_NANOS, 2);
  }

  public static Reply parse(String line) {
    Reply reply = new Reply();
    for (Matcher field = FIELD.matcher(line); field.find(); ) {
      reply.fields.put(field.group(1), field.group(2));
    }
    return reply;
  }

  Reply with(String name, long number) {
    fields.put(name, Long.toString(number));
    return this;
  }

  Reply with(String name, Histogram histogram) {
    StringBuilder text = new StringBuilder();
    for (HistogramIterationValue bucket : histogram.recordedValues()) {
      text.append(bucket.getValueIteratedTo()).append(':');
      text.append(bucket.getCountAtValueIteratedTo()).append(',');
    }
    fields.put(name, text.toString());
    return this;
  }

  public long number(String name) {
    return Long.parseLong(field(name));
  }

  public Histogram histogram(String name) {
    Histogram histogram = newHistogram();
    for (Matcher bucket = BUCKET.matcher(field(name)); bucket.find(); ) {
      histogram.recordValueWithCount(
          Long.parseLong(bucket.group(1)), Long.parseLong(bucket.group(2)));
    }
    return histogram;
  }

  @Override
  public String toString() {
    StringBuilder line = new StringBuilder(DONE);
    fields.forEach((name, value) -> line.append(' ').append(name).append('=').append(value));
    return line.toString();
  }

  private String field(String name) {
    String value = fields.get(name);
    if (value == null) {
      throw new IllegalArgumentException("no " + name + " in the reply: " + this);
    }
    return value;
  }
}
