package dev.buildsandbox.maven.adapter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SourceOrderTest {
  @TempDir Path temp;

  @Test
  void neitherTheOrderOfTheSourcesNorTheNameOfTheirListCounts() throws IOException {
    assertThat(keyOf("protoc17.tmp", "--java_out=out", "a.proto", "b.proto"))
        .isEqualTo(keyOf("protoc42.tmp", "--java_out=out", "b.proto", "a.proto"));
  }

  @Test
  void theOrderCountsForADescriptorSet() throws IOException {
    assertThat(keyOf("protoc1.tmp", "--descriptor_set_out=set", "a.proto", "b.proto"))
        .isNotEqualTo(keyOf("protoc1.tmp", "--descriptor_set_out=set", "b.proto", "a.proto"));
  }

  @Test
  void theOrderOfTheSearchPathCountsAndSoDoesEachSource() throws IOException {
    List<String> key = keyOf("arguments.txt", "-Ione", "-Itwo", "a.proto");

    assertThat(keyOf("arguments.txt", "-Itwo", "-Ione", "a.proto")).isNotEqualTo(key);
    assertThat(keyOf("arguments.txt", "-Ione", "-Itwo", "a.proto", "b.proto")).isNotEqualTo(key);
  }

  private List<String> keyOf(String file, String... arguments) throws IOException {
    Project project = new Project(temp).write(file, String.join("\n", arguments));
    StartedProcess process =
        new StartedProcess(
            "protoc", List.of("@" + project.path(file)), Map.of(), project.root, true, false);
    return new ProtocAdapter()
        .adapt(
            process,
            new Adapter.Starter(
                this, "protobuf-maven-plugin", "1", project.step().layout(), advice -> {}))
        .fork()
        .keyedArguments();
  }
}
