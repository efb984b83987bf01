package dev.buildsandbox.core.testing;

import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Work that starts no process, and makes up its trace. It lets a rule be tested on exactly the
 * accesses that it is about.
 */
public class MadeUpWork implements Work {
  public interface Script {
    void play(MadeUpTrace trace) throws IOException;
  }

  private final Script script;

  public MadeUpWork(Script script) {
    this.script = script;
  }

  /** A step without declarations. */
  public static Project observed(Path temp, Script script) {
    return new MadeUpWork(script).in(new Project(temp));
  }

  /** A step that runs in place, with the input {@code src}. */
  public static Project declared(Path temp, Script script) {
    Project project = observed(temp, script).write("src/in.txt", "one");
    project.settings.put("sandbox.isolation", "none");
    project.inputs = List.of("src");
    return project;
  }

  /** Makes this the work of the project's step, which is then cached. */
  public Project in(Project project) {
    project.otherWork = this;
    project.cache = true;
    // The launcher would check them.
    project.settings.put("sandbox.receipts", "false");
    return project;
  }

  @Override
  public void addTo(Fingerprint.Builder key, Step action, Program program) {
    key.command("work", "made up");
  }

  @Override
  public RunRecord run(RunContext context) throws IOException {
    return context.runHere(
        (sandbox, further) -> {
          MadeUpTrace trace =
              new MadeUpTrace(
                  sandbox, context.keyed().resolved().environment().variables().keySet());
          script.play(trace);
          return trace.toExit();
        });
  }
}
