package dev.buildsandbox.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * Measurements that were taken in turns, so that a slow moment hits all alike.
 *
 * @param processorMillis what the builds of each measurement took of the processors; empty if that
 *     is unknown
 */
record Samples(List<Double> values, List<Double> processorMillis) {
  static final int PAIRS = Integer.getInteger("pairs", 5);

  Samples(List<Double> values) {
    this(values, new ArrayList<>());
  }

  interface Measurement {
    double take() throws IOException;
  }

  /** The order is reversed in every other round. */
  static List<Samples> inTurns(List<Measurement> measurements) throws IOException {
    List<Samples> all =
        measurements.stream().map(measurement -> new Samples(new ArrayList<>())).toList();
    for (int round = 0; round < PAIRS; round++) {
      for (int turn = 0; turn < all.size(); turn++) {
        int which = round % 2 == 0 ? turn : all.size() - 1 - turn;
        double before = Processors.counted();
        all.get(which).values.add(measurements.get(which).take());
        if (Processors.counted() > before) {
          all.get(which).processorMillis.add(Processors.counted() - before);
        }
      }
    }
    return all;
  }

  Samples with(Samples other, DoubleBinaryOperator operator) {
    return new Samples(
        IntStream.range(0, values.size())
            .mapToObj(i -> operator.applyAsDouble(values.get(i), other.values.get(i)))
            .toList());
  }

  double median() {
    return quantile(0.5);
  }

  /** The median ratio of the pairs with its quartiles, and that of their processor times. */
  String over(Samples other) {
    Samples ratios = ratiosTo(other);
    String wall =
        String.format(
            Locale.ROOT,
            "%.2f (%.2f–%.2f)",
            ratios.median(),
            ratios.quantile(0.25),
            ratios.quantile(0.75));
    return processorMillis.isEmpty() || other.processorMillis.isEmpty()
        ? wall
        : String.format(
            Locale.ROOT,
            "%s, CPU %.2f",
            wall,
            new Samples(processorMillis).ratiosTo(new Samples(other.processorMillis)).median());
  }

  private Samples ratiosTo(Samples other) {
    return with(other, (one, another) -> one / another);
  }

  String millis() {
    return Math.round(median()) + " ms";
  }

  private double quantile(double share) {
    return values.stream().sorted().toList().get((int) Math.round(share * (values.size() - 1)));
  }
}
