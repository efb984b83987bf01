package dev.buildsandbox.core.agent;

import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the method that has called into the JDK, and so into a hook. */
final class Caller implements Function<Stream<StackWalker.StackFrame>, String> {
  private static final String OWN_PACKAGE = Caller.class.getPackageName() + ".";

  private final String hooked;

  private Caller(String hooked) {
    this.hooked = hooked;
  }

  /**
   * The class and the method, with a dot between them, of the first frame that is neither ours nor
   * in a class whose name starts so.
   */
  static String of(String hooked) {
    return StackWalker.getInstance().walk(new Caller(hooked));
  }

  @Override
  public String apply(Stream<StackWalker.StackFrame> frames) {
    for (Iterator<StackWalker.StackFrame> all = frames.iterator(); all.hasNext(); ) {
      StackWalker.StackFrame frame = all.next();
      String type = frame.getClassName();
      if (!type.startsWith(OWN_PACKAGE) && !type.startsWith(hooked)) {
        return type + "." + frame.getMethodName();
      }
    }
    return "";
  }
}
