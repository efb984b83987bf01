package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import example.shop.Money;
import example.shop.Order;
import org.junit.jupiter.api.Test;

class TotalsTest {
  @Test
  void anOrderSurvivesTheWire() throws Exception {
    Order.Line line =
        Order.Line.newBuilder().setQuantity(3).setPrice(Money.newBuilder().setCents(250)).build();
    byte[] wire = Order.newBuilder().addLines(line).build().toByteArray();
    assertEquals(750, Totals.cents(Order.parseFrom(wire)));
  }
}
