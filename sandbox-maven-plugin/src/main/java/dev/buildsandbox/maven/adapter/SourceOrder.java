package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import java.io.Reader;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Leaves out the order of the sources of protoc, javac and Javadoc. Their Maven plugins list them
 * as the directory gives them, which differs between file systems.
 */
public final class SourceOrder implements Inference {
  /** These write one file for all sources. */
  private static final Pattern KEEPS_ORDER =
      Pattern.compile("(-o|--descriptor_set_out|--dependency_out).*");

  /** What stands in the key for these arguments. */
  public static List<String> keyed(List<String> arguments) {
    if (arguments.stream().anyMatch(argument -> KEEPS_ORDER.matcher(argument).matches())) {
      return arguments;
    }
    return Stream.concat(
            arguments.stream().filter(argument -> !isSource(argument)),
            arguments.stream().filter(SourceOrder::isSource).sorted())
        .toList();
  }

  @Override
  public String name() {
    return "source-order";
  }

  @Override
  public String unsoundIf() {
    return "A generator writes one file for all sources, in their order.";
  }

  @Override
  public Reader read(RuleContext context) {
    context.rules().relyOn(this);
    return new Reader() {};
  }

  private static boolean isSource(String argument) {
    return argument.matches(".*\\.(proto|java)[\"']?") && !argument.startsWith("-");
  }
}
