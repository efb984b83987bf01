package dev.buildsandbox.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Adds up the time for which this machine's processors were busy during builds. */
final class Processors {
  private static final double MILLIS_PER_TICK = 10;

  private static double counted;

  private Processors() {}

  /**
   * The whole machine counts, since the launcher's processes do not all end as Maven's children.
   */
  static double busyMillis() throws IOException {
    String[] ticks = Files.readAllLines(Path.of("/proc/stat")).get(0).split(" +", -1);
    // These are user, nice, system, irq and softirq.
    return IntStream.of(1, 2, 3, 6, 7).mapToLong(i -> Long.parseLong(ticks[i])).sum()
        * MILLIS_PER_TICK;
  }

  static void countSince(double busyMillis) throws IOException {
    counted += busyMillis() - busyMillis;
  }

  static double counted() {
    return counted;
  }
}
