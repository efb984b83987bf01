package dev.buildsandbox.core.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the filter to docs/system-calls.md, and that page to the kernel's headers. */
class SystemCallsTest {
  private static final Path KERNEL =
      Path.of("/usr/lib/debian-installer/images/12/arm64/text/debian-installer/arm64/linux");
  private static final Path SOURCES = Path.of("src").toAbsolutePath();

  @TempDir Path temp;

  @Test
  void onThisMachine() throws IOException {
    String gcc = Needs.tool("gcc").toString();
    compare(gcc, Shell.run(temp, compiling(gcc) + "; ./answers"));
  }

  /** The one machine is booted for the tracer's other cases too. */
  @Test
  @Tag("release")
  void onAarch64WhereAnIgnoredSignalLeavesEpollAloneToo() throws IOException {
    String gcc = Needs.tool("aarch64-linux-gnu-gcc").toString();
    Needs.that(Files.exists(KERNEL), "the package debian-installer-12-netboot-arm64");
    try (InputStream launcher = NativeHelpers.class.getResourceAsStream("linux-aarch64/launcher")) {
      Files.copy(launcher, temp.resolve("launcher"));
    }
    String console =
        Shell.run(
                temp,
                String.join(
                    "; ",
                    compiling(gcc),
                    gcc + " -static -pthread -o traced " + SOURCES + "/test/resources/traced.c",
                    gcc + " -static -o init " + SOURCES + "/test/resources/guest_init.c",
                    "chmod +x launcher; mkdir proc etc; echo > etc/passwd",
                    "find answers traced init launcher proc etc | "
                        + Needs.tool("cpio")
                        + " --quiet -o -H newc > initrd",
                    "timeout 300 "
                        + Needs.tool("qemu-system-aarch64")
                        + " -M virt -cpu cortex-a57 -m 2048 -nic none -nographic -no-reboot -kernel "
                        + KERNEL
                        + " -initrd initrd -append 'quiet panic=-1'"))
            .replace("\r", "");
    compare(gcc, console);
    assertThat(console)
        .contains(
            "epoll: 0, traced",
            "fifo: 0, traced",
            "stop: 0, traced",
            "alarm: 0, traced",
            "write: 0, traced, cut");
  }

  private static String compiling(String gcc) {
    return gcc
        + " -static -D_GNU_SOURCE -I"
        + SOURCES
        + "/main/c/shared -I"
        + SOURCES
        + "/main/c/launcher -o answers "
        + SOURCES
        + "/test/resources/filter_answers.c";
  }

  private void compare(String gcc, String printed) throws IOException {
    boolean isX86 = Shell.run(temp, gcc + " -dumpmachine").startsWith("x86_64");
    Map<String, Integer> numbers = numbersOf(gcc);
    Map<String, String> documented = new HashMap<>();
    for (String section : Files.readString(Path.of("../docs/system-calls.md")).split("\n## ", -1)) {
      for (String row : section.lines().filter(line -> line.startsWith("| `")).toList()) {
        Matcher call =
            Pattern.compile("`(\\w+)`(?: \\((\\d+)\\))?").matcher(row.split("\\|", -1)[1]);
        while (call.find()) {
          assertThat(documented.put(call.group(1), section.lines().findFirst().orElseThrow()))
              .as(call.group(1))
              .isNull();
          if (call.group(2) != null && (isX86 || Integer.parseInt(call.group(2)) >= 424)) {
            numbers.put(call.group(1), Integer.valueOf(call.group(2)));
          }
        }
      }
    }
    if (!isX86) {
      documented.putAll(Map.of("epoll_pwait", "Trapped", "epoll_pwait2", "Trapped"));
    }
    Map<Integer, String> answers = new HashMap<>();
    printed
        .lines()
        .filter(line -> line.matches("\\d+ \\w+"))
        .forEach(
            line -> answers.put(Integer.valueOf(line.split(" ", 2)[0]), line.split(" ", 2)[1]));
    assertThat(numbers).hasSizeGreaterThan(300);
    // Later headers name calls that the page does not know, which the filter must take for newer.
    numbers.forEach(
        (name, number) ->
            assertThat(answers.remove(number))
                .as(name)
                .isEqualTo(documented.getOrDefault(name, "Newer")));
    // aarch64 leaves these to other architectures.
    answers.keySet().removeIf(number -> !isX86 && number >= 244 && number < 260);
    assertThat(answers.values()).containsOnly("Newer");
    assertThat(printed).contains("overflow fails");
  }

  private Map<String, Integer> numbersOf(String gcc) {
    Map<String, Integer> numbers = new HashMap<>();
    Shell.run(
            temp,
            "echo '#include <asm/unistd.h>' > calls.c; "
                + gcc
                + " -E -dM calls.c | sed -n 's/^#define __NR_\\([a-z0-9_]*\\) .*/call \\1 __NR_\\1/p' >> names; cat names >> calls.c; "
                + gcc
                + " -E -P calls.c")
        .lines()
        .map(line -> line.split(" ", -1))
        .filter(
            words -> words[0].equals("call") && !words[1].matches("syscalls|arch_specific_syscall"))
        .forEach(words -> numbers.put(words[1], Integer.valueOf(words[2])));
    return numbers;
  }
}
