package io.shmlock.simulation;

import java.time.Duration;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a whole number of seconds, minutes or hours. */
final class TimeConverter implements ITypeConverter<Duration> {
  @Override
  public Duration convert(String text) {
    if (!text.matches("[1-9][0-9]{0,5}[smh]")) {
      throw new TypeConversionException("'" + text + "' is no time such as 90s, 20m or 8h");
    }
    return Duration.parse("PT" + text.toUpperCase(Locale.ROOT));
  }
}
