package dev.buildsandbox.core.manifest;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Json;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads a manifest. Unknown fields are ignored, so that later releases can add some. */
public final class ManifestReader {
  private ManifestReader() {}

  public static Manifest read(Path file) {
    try {
      Json json = Json.read(file);
      if (json.get("schema").number() > Manifest.SCHEMA) {
        throw new SandboxException(
            UnreadableFileException.newer(file).getMessage() + ". Upgrade the plugin to read it.");
      }
      List<Reason> reasons =
          json.get("reasons")
              .map(
                  reason ->
                      new Reason(
                          Words.fromLabel(Reason.Kind.class, reason.get("kind").text()),
                          reason.get("name").textOr(""),
                          reason.get("because").textOr("")));
      return new Manifest(
          json.get("action").text(),
          Words.fromLabel(Outcome.class, json.get("outcome").text()),
          reasons,
          json.get("durationMillis").number(),
          json.has("savedMillis") ? json.get("savedMillis").number() : 0,
          json.get("error").textOr(""),
          json.get("notCachedBecause").textOr(""),
          json.has("recheck") ? recheck(json.get("recheck")) : null,
          json.has("isolation") ? definition(json) : null,
          effects(json));
    } catch (IOException | IllegalArgumentException e) {
      throw new SandboxException(
          "%s is not a manifest that can be read (%s). Build the action again to write a new one."
              .formatted(file, SandboxException.describe(e).lines().findFirst().orElse("")));
    }
  }

  private static Manifest.Rechecked recheck(Json json) {
    return new Manifest.Rechecked(
        Words.fromLabel(Outcome.class, json.get("insteadOf").text()),
        json.get("differences")
            .map(item -> new Difference(item.get("subject").text(), item.get("change").text())),
        json.get("withdrawn").isTrue());
  }

  private static Manifest.Definition definition(Json json) {
    SortedMap<String, String> settings = new TreeMap<>();
    json.get("settings")
        .names()
        .forEach(name -> settings.put(name, json.get("settings").get(name).text()));
    return new Manifest.Definition(
        json.get("declared").isTrue(),
        json.get("command").map(Json::text),
        json.get("workingDirectory").textOr("."),
        json.get("isolation").text(),
        json.get("isolationShortcomings").map(Json::text),
        json.get("staging").text(),
        settings,
        names(json.get("hidden")),
        json.get("inputs").map(ManifestReader::entry));
  }

  private static Manifest.Effects effects(Json json) {
    SortedMap<String, String> tools = new TreeMap<>();
    for (Json tool : json.get("tools").map(item -> item)) {
      tools.put(tool.get("path").text(), tool.get("digest").text());
    }
    SortedMap<String, String> files = new TreeMap<>();
    for (Json file : json.get("files").map(item -> item)) {
      files.put(
          file.get("path").text(),
          new FileState(
                  Words.fromLabel(FileState.Type.class, file.get("type").text()),
                  file.get("link").textOr(file.get("digest").textOr("")),
                  Integer.parseInt(file.get("mode").textOr("0"), 8))
              .text());
    }
    TraceCoverage coverage =
        !json.has("filesComplete")
            ? TraceCoverage.OF_EARLIER_RELEASE
            : new TraceCoverage(
                json.get("filesComplete").isTrue()
                    ? Optional.empty()
                    : Optional.of(json.get("filesIncompleteBecause").textOr("")),
                names(json.get("undeclared")));
    return new Manifest.Effects(
        digest(json, "key"),
        json.has("exitCode") ? (Integer) (int) json.get("exitCode").number() : null,
        json.get("environment").map(ManifestReader::variable),
        names(json.get("missed")),
        tools,
        json.get("toolsComplete").isTrue(),
        json.get("assumedBecause").textOr(""),
        json.get("allReadBy").textOr(""),
        json.get("outputs").map(ManifestReader::entry),
        names(json.get("discarded")),
        files,
        coverage,
        json.get("networkExcusedBecause").textOr(""),
        names(json.get("rules")));
  }

  private static Manifest.VariableUse variable(Json json) {
    return new Manifest.VariableUse(
        json.get("name").text(),
        Words.fromLabel(Source.class, json.get("source").text()),
        Words.fromLabel(Evidence.class, json.get("evidence").text()),
        Words.fromLabel(
            Role.class, json.get("role").textOr(json.get("keyedOnEvidence").textOr("keyed"))),
        digest(json, "digest"),
        json.has("value") ? json.get("value").text() : null,
        json.get("keyedBecause").textOr(""));
  }

  private static Entry entry(Json json) {
    return new Entry(
        json.get("path").text(),
        Words.fromLabel(Entry.Kind.class, json.get("type").textOr("file")),
        Digest.parse(json.get("digest").text()),
        0,
        json.get("executable").isTrue(),
        false,
        json.get("link").textOr(""),
        Integer.parseInt(json.get("mode").textOr("0"), 8),
        0);
  }

  private static @Nullable Digest digest(Json json, String name) {
    return json.has(name) ? Digest.parse(json.get(name).text()) : null;
  }

  private static SortedSet<String> names(Json list) {
    return new TreeSet<>(list.map(Json::text));
  }
}
