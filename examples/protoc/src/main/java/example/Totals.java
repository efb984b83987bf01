package example;

import example.shop.Order;

/** Uses the generated classes. */
public final class Totals {
  private Totals() {}

  public static long cents(Order order) {
    return order.getLinesList().stream()
        .mapToLong(line -> line.getQuantity() * line.getPrice().getCents())
        .sum();
  }
}
