package dev.buildsandbox.core.command;

import java.util.List;
import java.util.Optional;

/**
 * What the plugin adds to the command line of a JVM.
 *
 * @param propertyReporters if present, the agent lists the system properties that any classes but
 *     these ask for
 * @param keepsMachineTemp whether {@code java.io.tmpdir} stays as it is
 * @param isJdkTool whether the program is one such as javac, which hands its JVM the options that
 *     start with -J
 */
public record JvmSetup(
    Optional<List<String>> propertyReporters, boolean keepsMachineTemp, boolean isJdkTool) {
  public static final JvmSetup USUAL = new JvmSetup(Optional.empty(), false, false);
  public static final JvmSetup OF_A_JDK_TOOL = new JvmSetup(Optional.empty(), true, true);
}
