package dev.buildsandbox.core.env;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.step.Staging;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @TempDir Path temp;

  private Settings read(
      Map<String, String> commandLine, Map<String, Value> process, Map<String, String> properties) {
    return new SettingSources(commandLine, process, properties, temp, temp).read(warning -> {});
  }

  private void write(String name, byte[] content) throws IOException {
    Files.createDirectories(temp.resolve(name).getParent());
    Files.write(temp.resolve(name), content);
  }

  @Test
  void theFirstSourceWins() throws IOException {
    String key = "sandbox.cache.maxSize";
    Map<String, String> pom = Map.of(key, "4");
    Map<String, Value> variable = Map.of("MAVEN_SANDBOX_CACHE_MAX_SIZE", Value.of("2"));
    List<Settings> found = new ArrayList<>();
    write(".m2/sandbox.properties", (key + "=6").getBytes(UTF_8));
    found.add(read(Map.of(), Map.of(), Map.of()));
    write(".mvn/sandbox.properties", (key + "=5").getBytes(UTF_8));
    found.addAll(List.of(read(Map.of(), Map.of(), Map.of()), read(Map.of(), Map.of(), pom)));
    write(".mvn/sandbox.local.properties", (key + "=3").getBytes(UTF_8));
    found.addAll(
        List.of(
            read(Map.of(), Map.of(), pom),
            read(Map.of(), variable, pom),
            read(Map.of(key, "1"), variable, pom)));
    assertThat(found)
        .extracting(settings -> settings.quantity(Setting.CACHE_MAX_SIZE))
        .containsExactly(6L, 5L, 4L, 3L, 2L, 1L);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-8,false",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "ISO-8859-1,false"
  })
  void aFileMaySaveInAnyCommonWay(String encoding, boolean marked) throws IOException {
    write(
        ".mvn/sandbox.properties",
        ((marked ? "\ufeff" : "") + "sandbox.staging = Symlink  \r\n\r\nsandbox.env.Name=café \r\n")
            .getBytes(Charset.forName(encoding)));
    Settings settings = read(Map.of(), Map.of(), Map.of());
    assertThat(settings.choice(Setting.STAGING, Staging.class)).isEqualTo(Staging.SYMLINK);
    assertThat(settings.variables())
        .extracting(variable -> variable.name() + "=" + variable.value())
        .containsExactly("Name=café");
  }

  @Test
  void oneLineInLatin1DoesNotSpoilTheOthers() throws IOException {
    write(
        ".mvn/sandbox.properties",
        ("# café\nsandbox.env.A=" + new String("é".getBytes(UTF_8), ISO_8859_1))
            .getBytes(ISO_8859_1));
    assertThat(read(Map.of(), Map.of(), Map.of()).variables().get(0).value())
        .isEqualTo(Value.of("é"));
  }

  @Test
  void aMistakeGetsTheNearestSpelling() {
    assertThatThrownBy(() -> read(Map.of("sandbox.cache.maxsize", "1"), Map.of(), Map.of()))
        .hasMessageContaining("Did you mean 'sandbox.cache.maxSize'?");
    assertThatThrownBy(() -> read(Map.of(), Map.of("MAVEN_SANDBOX_FORSE", Value.of("")), Map.of()))
        .hasMessageContaining("MAVEN_SANDBOX_FORCE");
    assertThatThrownBy(
            () -> read(Map.of("sandbox.force", "ture"), Map.of(), Map.of()).flag(Setting.FORCE))
        .hasMessageContaining("Did you mean 'true'?");
    assertThat(
            read(Map.of(), Map.of(), Map.of("sandbox.version", "1", "sandbox.url", "x"))
                .originsOfNamed())
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"windows-1251,привет", "GBK,你好", "windows-31j,日本", "x-windows-949,안녕"})
  void aValueInALegacyCodePageIsWarnedOfByFileAndLine(String encoding, String value)
      throws IOException {
    Path file = Files.createDirectories(temp.resolve("legacy/.mvn")).resolve("sandbox.properties");
    Files.write(file, ("# " + value + "\r\nsandbox.env.NAME=" + value + "\r\n").getBytes(encoding));
    List<String> told = new ArrayList<>();
    new SettingSources(Map.of(), Map.of(), Map.of(), temp.resolve("legacy"), temp).read(told::add);
    assertThat(told)
        .singleElement()
        .asString()
        .contains("line 2 of " + file, "Save the file as UTF-8");
  }
}
