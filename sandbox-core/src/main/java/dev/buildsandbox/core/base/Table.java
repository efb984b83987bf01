package dev.buildsandbox.core.base;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Rows of text in aligned columns. */
public final class Table {
  private static final int MAX_PADDED_WIDTH = 64;

  private final List<List<String>> rows = new ArrayList<>();

  public Table add(String... cells) {
    List<String> row = new ArrayList<>();
    for (String cell : cells) {
      row.add(printable(cell));
    }
    rows.add(row);
    return this;
  }

  public List<String> lines() {
    Map<Integer, Integer> widths = new HashMap<>();
    for (List<String> row : rows) {
      for (int i = 0; i < row.size() - 1; i++) {
        widths.merge(i, Math.min(MAX_PADDED_WIDTH, row.get(i).length()), Math::max);
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        line.append("  ")
            .append(row.get(i))
            .append(" ".repeat(Math.max(0, widths.getOrDefault(i, 0) - row.get(i).length())));
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }

  /** A control character would break the table, or command the terminal. */
  private static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      shown.append(
          next == '\n'
              ? "\\n"
              : Character.isISOControl(next)
                  ? "\\x" + HexFormat.of().toHexDigits((byte) next)
                  : String.valueOf(next));
    }
    return shown.toString();
  }
}
