package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.process.LauncherRequest;
import dev.buildsandbox.core.process.LauncherRequest.Switch;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.SupervisedProcess;
import dev.buildsandbox.core.process.Supervision;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A command that is ready to start in its sandbox. */
public record Launch(
    ProcessBuilder builder, SupervisedProcess.Supervisor supervisor, Supervision supervision) {
  /** How the command relates to the build that starts it. */
  public enum Attachment {
    /** It cannot reach the terminal. */
    NONE,
    TERMINAL,
    /** It is left running when the build ends. */
    OUTLIVES
  }

  /** What the launcher is to observe. */
  public enum Watch {
    VARIABLES,
    RUNTIMES,
    FILES,
    /** What the command found in the workspace, where it has changed that since. */
    WORKSPACE,
    /** A thread of this JVM, in place of a command. */
    THREAD
  }

  static Launch of(
      Sandbox sandbox,
      ProcessSpec invocation,
      SandboxHome home,
      NativeHelpers helpers,
      Launcher.Wrapper wrapper,
      Set<Watch> watched,
      Attachment attachment)
      throws IOException {
    LauncherRequest request =
        new LauncherRequest(invocation, sandbox.seen(sandbox.directory().report()));
    if (watched.contains(Watch.FILES)) {
      List<Path> scratch =
          new ArrayList<>(List.of(sandbox.seen(sandbox.directory().run()), sandbox.seenTemp()));
      scratch.add(
          sandbox.level().isInPlace() ? sandbox.directory().commandFiles() : sandbox.seenRoot());
      request.traceFiles(sandbox.seen(sandbox.directory().trace()), scratch);
    }
    MachineTemp outside = sandbox.directory().outside();
    if (outside != null) {
      request.markInUse(outside.lock());
    }
    if (watched.contains(Watch.WORKSPACE)) {
      request.watchWorkspace(sandbox.workspace());
    }
    if (watched.contains(Watch.VARIABLES)) {
      request.observeWith(sandbox.seenHelper(helpers, NativeHelpers.OBSERVER));
      Path agent = sandbox.seenHelper(helpers, NativeHelpers.JVM_AGENT);
      // In a JVM's option, '=' ends the path.
      if (sandbox.image() == null && agent.toString().indexOf('=') < 0) {
        request.offerAgent(agent);
      }
    }
    request.set(Switch.SKIP_REPEATS, watched.contains(Watch.VARIABLES));

    request.set(Switch.LOOK_INTO_RUNTIMES, watched.contains(Watch.RUNTIMES));
    request.set(Switch.TRACE_THREAD, watched.contains(Watch.THREAD));
    request.set(Switch.LEAVE_TERMINAL, attachment != Attachment.TERMINAL);
    List<String> line = new ArrayList<>(List.of(helpers.launcher().toString()));
    if (attachment != Attachment.OUTLIVES) {
      line.addAll(
          List.of(
              "--for",
              Long.toString(Platform.PID),
              home.lockOf(sandbox.directory().base()).toString()));
    }
    if (attachment == Attachment.NONE) {
      line.add("--detach");
    }
    line.addAll(wrapper.wrap(sandbox, helpers, request));
    return new Launch(
        request.toProcessBuilder(line),
        SupervisedProcess.Supervisor.LAUNCHER,
        invocation.supervision());
  }

  public SupervisedProcess start(OutputStream out, OutputStream err) throws IOException {
    return start(SupervisedProcess.NO_INPUT, out, err);
  }

  public SupervisedProcess start(SupervisedProcess.Feeder in, OutputStream out, OutputStream err)
      throws IOException {
    return new SupervisedProcess(builder, supervisor, supervision, in, out, err);
  }
}
