package io.shmlock.bench.micro;

import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The uncontended passage, with six small methods between the loop and the call of the lock. */
@State(Scope.Thread)
public class DeepCall {
  private final Uncontended inner = new Uncontended();

  @Setup(Level.Trial)
  public void open() throws IOException {
    inner.open();
  }

  @Benchmark
  public void passage() throws InterruptedException {
    second();
  }

  @TearDown(Level.Trial)
  public void close() {
    inner.close();
  }

  private void second() throws InterruptedException {
    third();
  }

  private void third() throws InterruptedException {
    fourth();
  }

  private void fourth() throws InterruptedException {
    inner.passage();
  }
}
