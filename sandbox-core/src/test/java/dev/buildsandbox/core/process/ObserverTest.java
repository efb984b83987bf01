package dev.buildsandbox.core.process;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.trace.Evidence;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However a program gets at a value, a change of that value reruns it. */
class ObserverTest {
  private static final String HEADERS =
      """
      #define _GNU_SOURCE
      #include <dlfcn.h>
      #include <fcntl.h>
      #include <pthread.h>
      #include <signal.h>
      #include <spawn.h>
      #include <stdio.h>
      #include <stdlib.h>
      #include <string.h>
      #include <sys/syscall.h>
      #include <sys/wait.h>
      #include <unistd.h>
      static char *find(char **list) { while (strncmp(*list, "WANTED=", 7)) list++; return *list + 7; }
      static void *show(void *unused) { puts(getenv("WANTED")); fflush(stdout); return unused; }
      static char *child[] = {"/usr/bin/printenv", "WANTED", 0};
      """;
  @TempDir Path temp;

  static Stream<Arguments> programs() {
    return Stream.of(
        Arguments.of(true, "", "show(0);"),
        Arguments.of(true, "", "puts(secure_getenv(\"WANTED\"));"),
        Arguments.of(true, "", "puts(find(envp));"),
        Arguments.of(true, "", "puts(find(environ)); fflush(stdout); _exit(0);"),
        Arguments.of(true, "", "pthread_t t; pthread_create(&t, 0, show, 0); pthread_join(t, 0);"),
        Arguments.of(true, "", "if (!fork()) { show(0); _exit(0); } wait(0);"),
        Arguments.of(true, "", "if (!vfork()) execv(child[0], child); wait(0);"),
        Arguments.of(true, "", "execlp(\"printenv\", \"printenv\", \"WANTED\", NULL);"),
        Arguments.of(
            true, "", "pid_t p; posix_spawn(&p, child[0], 0, 0, child, environ); wait(0);"),
        Arguments.of(true, "", "system(\"echo $WANTED\");"),
        Arguments.of(
            true, "", "FILE *f = popen(\"echo $WANTED\", \"r\"); putchar(fgetc(f)); pclose(f);"),
        Arguments.of(true, "", "syscall(SYS_write, 1, find(environ), 1);"),
        Arguments.of(
            true,
            "",
            "char *v = find(environ); clearenv(); execl(\"/bin/echo\", \"echo\", v, NULL);"),
        Arguments.of(true, "", "setenv(\"COPY\", getenv(\"WANTED\"), 1); system(\"echo $COPY\");"),
        Arguments.of(true, "", "atexit((void (*)(void)) show);"),
        Arguments.of(false, "", "syscall(SYS_execve, child[0], child, environ);"),
        Arguments.of(false, "", "show(0); syscall(SYS_exit_group, 0);"),
        Arguments.of(
            false,
            "",
            "if (!syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0)) { show(0); syscall(SYS_exit_group, 0); } wait(0);"),
        Arguments.of(false, "", "if (!fork()) { show(0); raise(SIGKILL); } wait(0);"),
        Arguments.of(
            false,
            "",
            "char b[9000]; int n = read(open(\"/proc/self/environ\", 0), b, 9000); puts((char *) memmem(b, n, \"WANTED=\", 7) + 7);"),
        Arguments.of(
            false,
            "",
            "system(\"tr '\\\\0' '\\\\n' < /proc/$PPID/environ | sed -n s/^WANTED=//p\");"),
        Arguments.of(false, "-static", "show(0);"),
        Arguments.of(false, "-static", "execv(child[0], child);"));
  }

  @ParameterizedTest
  @MethodSource("programs")
  void aCProgram(boolean exact, String flags, String body) {
    Needs.tool("gcc");
    Project project = new Project(temp).observed().script("./program > target/out/a");
    project
        .write(
            "program.c", HEADERS + "int main(int argc, char **argv, char **envp) { " + body + " }")
        .sh("gcc -w -pthread " + flags + " program.c -o program");
    project.inputs = List.of("program");
    check(project, exact);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '^',
      textBlock =
          """
      true  # dash    # dash -c 'echo $WANTED | cat | (cat)'
      true  # node    # node -p process.env.WANTED
      true  # env     # env EXTRA=1 printenv WANTED
      true # bash    # bash -c 'echo $WANTED'
      false # perl    # perl -e 'print $ENV{WANTED}'
      false # awk     # awk 'BEGIN { print ENVIRON["WANTED"] }'
      true # python3 # python3 -c 'import os; print(os.environ["WANTED"])'
      false # busybox # busybox sh -c 'echo $WANTED'
      """)
  void aRealTool(boolean exact, String tool, String command) {
    Project project = new Project(temp).observed().script(command + " > target/out/a");
    check(project.set("PATH", "/usr/bin:/bin:" + Needs.tool(tool).getParent()), exact);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "struct sigaction a; sigaction(SIGTERM, 0, &a); printf(\"%d %d\", a.sa_flags, sigismember(&a.sa_mask, SIGINT));",
        "pthread_t t; pthread_create(&t, 0, (void *) pause, 0); usleep(200000); sigset_t s; sigfillset(&s); pthread_sigmask(SIG_BLOCK, &s, 0); kill(getpid(), SIGTERM); _exit(0);"
      })
  void aSignalsDefaultActionLooksAndActsAsItDoesUnobserved(String body) {
    Needs.tool("gcc");
    String run = "{ ./program || echo $?; } 2>/dev/null";
    Project project = new Project(temp).observed().script(run + " > target/out/a");
    project
        .write("program.c", HEADERS + "int main() { " + body + " }")
        .sh("gcc -w -pthread program.c -o program");
    project.inputs = List.of("program");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo(project.sh(run));
  }

  @Test
  void aMuslProgramIsNeverTakenAtItsWord() {
    Needs.tool("musl-gcc");
    Project project = new Project(temp).observed().script("./program > target/out/a 2>/dev/null");
    project
        .write("program.c", HEADERS + "int main() { show(0); }")
        .sh("musl-gcc -w program.c -o program");
    project.inputs = List.of("program");
    check(project, false);
  }

  @Test
  void theUsersOwnPreloadWorksAndOursIsInvisible() {
    Needs.tool("gcc");
    Project project =
        new Project(temp)
            .observed()
            .script("env > target/out/env; /bin/true > target/out/a")
            .rules("allow WANTED")
            .set("WANTED", "1");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/env")).doesNotContain("PRELOAD", "LEDGER");
    project
        .write(
            "early.c",
            HEADERS + "__attribute__((constructor)) static void early(void) { show(0); }")
        .sh("gcc -w -shared -fPIC early.c -o src/early.so");
    project.script(
        "LD_PRELOAD=$PWD/src/early.so /bin/true > target/out/a; LD_PRELOAD=$PWD/src/early.so printenv LD_PRELOAD > target/out/env");
    check(project, false);
    assertThat(project.read("target/out/env")).endsWith("/src/early.so\n");
  }

  @Test
  void theLoadersVariablesAreAlwaysAssumed() {
    Project project =
        new Project(temp)
            .observed()
            .script("true")
            .rules("allow LD_.*")
            .set("LD_LIBRARY_PATH", "/a");
    assertThat(Project.variable(project.expect(EXECUTED), "LD_LIBRARY_PATH").evidence())
        .isEqualTo(Evidence.ASSUMED);
    project.set("LD_LIBRARY_PATH", "/b").expect(EXECUTED);
  }

  @Test
  void aHiddenVariableThatWasAskedForIsMissed() {
    Project project =
        new Project(temp).observed().script("date > /dev/null").set("TZ", "UTC").set("OTHER", "x");
    Manifest manifest = project.expect(EXECUTED);
    assertThat(manifest.effects().missed()).containsExactly("TZ");
    assertThat(manifest.definition().hidden()).containsExactly("OTHER", "TZ");
    assertThat(manifest.effects().toolsComplete()).isTrue();
    assertThat(manifest.effects().tools().keySet())
        .anyMatch(tool -> tool.endsWith("/date"))
        .anyMatch(tool -> tool.contains("/libc."));
  }

  static void check(Project project, boolean exact) {
    project.rules("allow WANTED|UNWANTED").set("WANTED", "1").set("UNWANTED", "1").expect(EXECUTED);
    Manifest second = project.set("WANTED", "2").expect(EXECUTED, "variable-changed WANTED");
    assertThat(project.read("target/out/a").strip()).isEqualTo("2");
    if (exact) {
      assertThat(second.effects().assumedBecause()).isEmpty();
      project.set("UNWANTED", "2").expect(UP_TO_DATE);
    }
  }
}
