package dev.buildsandbox.core.inspect;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Json;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page, as a real browser builds it. */
class ReportTest {
  private static final String MARKUP =
      "</script><img src=x onerror=\"document.body.textContent='owned'\"><b id=injected>{{script}}$1";
  @TempDir Path temp;

  private String render(List<Manifest> manifests, String query) throws IOException {
    Path page =
        new Report(
                MARKUP,
                manifests,
                List.of(
                    new UncachedExecution(
                        "g:old:default-test",
                        7000,
                        "with forkCount 0, the tests run inside Maven. Set it to 1")))
            .write(temp.resolve("report"));
    String dom =
        Shell.run(
            temp,
            Needs.tool("chromium")
                + " --headless --no-sandbox --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
                + " --user-data-dir=$(mktemp -d -p .) --virtual-time-budget=2000 --dump-dom "
                + Words.shellWord(page.toUri() + query)
                + " 2>/dev/null");
    return dom.substring(dom.indexOf("<body"), dom.indexOf("<script id=\"data\""))
        .replaceAll("title=\"[^\"]*\"", "");
  }

  @Test
  void usersTextStaysText() throws IOException {
    Project project =
        new Project(temp)
            .script("echo $READ; date; false")
            .rules("allow READ", "secret TOKEN")
            .set("READ", MARKUP)
            .set("TOKEN", "0123456789")
            .set("TZ", "UTC")
            .write("src/<b>.txt", "");
    project.observed().id = "<i>id</i>";
    project.arguments = List.of("-ec", project.arguments.get(1), MARKUP);
    project.settings.put("sandbox.showValues", ".*");
    String dom = render(List.of(project.expect(FAILED)), "");
    assertThat(dom)
        .contains(
            "&lt;i&gt;id&lt;/i&gt;",
            "READ=&lt;/script&gt;&lt;img",
            "src/&lt;b&gt;.txt",
            "1 failed",
            "<td><span class=\"mark read\"",
            "<td><span class=\"mark missed\"",
            "<td><span class=\"mark secret\"")
        .doesNotContain("<img", "<b id", "<i>id", "0123456789");
    assertThat(
            Json.read(temp.resolve("report/report.json"), Report.Content.class)
                .actions()
                .get(0)
                .command())
        .contains(MARKUP);
  }

  @Test
  void fiveHundredActionsCanBeFiltered() throws IOException {
    Manifest real = new Project(temp).script("true").expect(EXECUTED);
    List<Manifest> manifests =
        IntStream.range(0, 500)
            .mapToObj(
                i ->
                    new Manifest(
                        "g:m" + i + ":step",
                        i % 100 == 0 ? EXECUTED : FROM_CACHE,
                        real.reasons(),
                        i,
                        1000,
                        "",
                        "",
                        null,
                        real.definition(),
                        real.effects()))
            .toList();
    assertThat(render(manifests, ""))
        .contains("500 of 500", "495 from-cache", "8 min 20 s")
        .containsPattern(
            "(?s)not cached: with forkCount 0, the tests run inside Maven<.*7.0 s.*first run.*5 steps")
        .doesNotContain("class=\"body\"");
    assertThat(render(manifests, "?filter=executed"))
        .contains("5 of 500")
        .doesNotContain("495 from-cache");
  }
}
