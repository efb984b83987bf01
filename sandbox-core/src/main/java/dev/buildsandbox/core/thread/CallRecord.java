package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.PathTokens;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The rows that tell what a call did besides writing files. They are stored in the place of a
 * command's output.
 */
public final class CallRecord {
  public static final RecordFormat FORMAT = new RecordFormat("call", 1);

  private static final String ROW = "row";

  private CallRecord() {}

  static byte[] print(List<List<String>> rows, Layout layout) throws IOException {
    PathTokens tokens = new PathTokens(layout);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    FORMAT.write(
        bytes,
        writer -> {
          for (List<String> row : rows) {
            writer.add(ROW);
            for (String field : row) {
              writer.add("field", tokens.portable(field));
            }
          }
        });
    return bytes.toByteArray();
  }

  static List<List<String>> parse(byte[] bytes, Layout layout) throws IOException {
    PathTokens tokens = new PathTokens(layout);
    return FORMAT.read(
        new ByteArrayInputStream(bytes),
        Path.of("the record of a call"),
        reader -> {
          List<List<String>> rows = new ArrayList<>();
          while (reader.next(ROW)) {
            rows.add(reader.eachInOrder("field").stream().map(tokens::located).toList());
          }
          return rows;
        });
  }

  /** Does what the rows say of the JVM's own streams and properties, and returns the others. */
  static List<List<String>> repeatInJvm(List<List<String>> rows) {
    List<List<String>> others = new ArrayList<>();
    for (List<String> row : rows) {
      switch (row.get(0)) {
        case StreamTap.OUT -> System.out.print(row.get(1));
        case StreamTap.ERR -> System.err.print(row.get(1));
        case StepProperties.SET -> System.setProperty(row.get(1), row.get(2));
        case StepProperties.CLEARED -> System.clearProperty(row.get(1));
        default -> others.add(row);
      }
    }
    return others;
  }
}
