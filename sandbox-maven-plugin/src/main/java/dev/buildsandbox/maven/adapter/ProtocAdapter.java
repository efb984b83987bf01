package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** Adapts a run of protoc. A file that the plugin has filled with arguments counts by its text. */
public final class ProtocAdapter implements Adapter {
  private static final ForkedWork.Factory WORK =
      key -> new ToolWork(key, step -> List.of(new SourceOrder()));

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) throws IOException {
    ArgumentFiles given =
        ArgumentFiles.of(process, ArgumentFiles.afterAtSign(".*\\.txt|.*protoc\\d+\\.tmp"));
    return new Adapted(
        new Fork(
            process,
            SourceOrder.keyed(given.arguments()),
            new TreeMap<>(),
            given.files(),
            WORK,
            new Protocol.Plain(0)),
        Optional.empty());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) {
    return WORK;
  }
}
