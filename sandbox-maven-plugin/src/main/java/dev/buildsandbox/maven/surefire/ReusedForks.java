package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.StandIn;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.Team;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.surefire.dialect.Command;
import dev.buildsandbox.maven.surefire.dialect.Dialect;
import dev.buildsandbox.maven.surefire.dialect.Event;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;

/**
 * The JVMs of an execution that has forkCount above 1 and reuseForks. Surefire gives each the next
 * test class when it asks.
 *
 * <p>Which classes there are is known only to Surefire, which has looked into them in Maven's JVM.
 * So all are asked for before any JVM starts. From then on Surefire answers that none is left, and
 * each such answer is replaced by the next class.
 */
final class ReusedForks implements Team.Plan {
  private static final Pattern NUMBER = Pattern.compile("-jvmRun(\\d+)");

  private final Dialect dialect;
  private final Adapter.Starter starter;
  private final int forkCount;
  private final Queue<Command> waiting = new ConcurrentLinkedQueue<>();
  private final List<String> classes = new ArrayList<>();
  private boolean hasAsked;

  ReusedForks(Dialect dialect, Adapter.Starter starter, int forkCount) {
    this.dialect = dialect;
    this.starter = starter;
    this.forkCount = forkCount;
  }

  @Override
  public StandIn admit(StandIn standIn) throws IOException {
    CommandInput commands =
        new CommandInput(
            standIn.input(),
            dialect.commands(),
            command ->
                command.kind() == Command.Kind.TESTSET_FINISHED
                    ? requireNonNullElse(waiting.poll(), command)
                    : command);
    while (!hasAsked) {
      standIn.out().write(dialect.events().signal(Event.NEXT_TEST).getBytes(ISO_8859_1));
      Optional<Command> answer =
          commands
              .takeFirstOf(Set.of(Command.Kind.RUN_TESTCLASS, Command.Kind.TESTSET_FINISHED))
              .filter(command -> command.kind() == Command.Kind.RUN_TESTCLASS);
      answer.ifPresent(waiting::add);
      answer.map(Command::argument).ifPresent(classes::add);
      hasAsked = answer.isEmpty();
    }
    return standIn.withInput(commands);
  }

  @Override
  public int size() {
    return Math.min(forkCount, classes.size());
  }

  @Override
  public int numberOf(StartedProcess process) {
    return NUMBER
        .matcher(String.join(" ", process.arguments()))
        .results()
        .mapToInt(found -> Integer.parseInt(found.group(1)))
        .reduce(0, (earlier, last) -> last);
  }

  /** The count is keyed as it is typed, so that machines of all sizes share the result of 1C. */
  @Override
  public Fork join(List<StartedProcess> processes) throws IOException {
    List<TestJvm> jvms = new ArrayList<>();
    for (StartedProcess process : processes) {
      jvms.add(TestJvm.behind(process, dialect, starter.layout()));
    }
    return SurefireFork.of(
        jvms,
        dialect,
        starter,
        Map.of(
            TestWork.TESTS,
            jvms.get(0).booter().keyedTests(classes),
            TestWork.FORK_COUNT,
            MojoParameters.get(starter, "getForkCount").strip()));
  }
}
