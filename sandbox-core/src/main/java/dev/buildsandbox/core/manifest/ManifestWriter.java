package dev.buildsandbox.core.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.FormattingStyle;
import com.google.gson.stream.JsonWriter;
import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Reason;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a manifest with one list item to a line, which is what suits diff. */
public record ManifestWriter(JsonWriter json, FormattingStyle outer, int limit) {
  private static final FormattingStyle ONE_LINE =
      FormattingStyle.COMPACT.withSpaceAfterSeparators(true);

  public static void write(Manifest manifest, Path file) throws IOException {
    AtomicFiles.deleteLeftovers(Directories.parentOf(file));
    AtomicFiles.write(
        file,
        out -> {
          Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 32 * 1024);
          JsonWriter json = new JsonWriter(text);
          json.setFormattingStyle(FormattingStyle.PRETTY);
          write(manifest, json, Integer.MAX_VALUE);
          text.write('\n');
          text.flush();
        });
  }

  /**
   * With a limit, the long lists are cut to it, and the hidden names and the files are left out.
   */
  public static void write(Manifest manifest, JsonWriter json, int limit) throws IOException {
    new ManifestWriter(json, json.getFormattingStyle(), limit).writeManifest(manifest);
  }

  private void writeManifest(Manifest manifest) throws IOException {
    Manifest.Definition definition = manifest.definition();
    Manifest.Effects effects = manifest.effects();
    json.beginObject();
    json.name("schema").value(Manifest.SCHEMA);
    json.name("action").value(manifest.action());
    optional("key", effects.key());
    json.name("outcome").value(Words.label(manifest.outcome()));
    optional("error", manifest.error());
    optional("notCachedBecause", manifest.notCachedBecause());
    optional("networkExcusedBecause", effects.networkExcusedBecause());
    writeReasons(manifest.reasons());
    if (manifest.recheck() != null) {
      writeRecheck(manifest.recheck());
    }
    strings("command", definition == null ? List.of() : definition.command());
    if (effects.exitCode() != null) {
      json.name("exitCode").value(effects.exitCode());
    }
    json.name("durationMillis").value(manifest.durationMillis());
    json.name("savedMillis").value(manifest.savedMillis());
    if (definition != null) {
      writeDefinition(definition);
    }
    writeEnvironment(effects.environment());
    optional("assumedBecause", effects.assumedBecause());
    optional("allReadBy", effects.allReadBy());
    strings(
        "hidden",
        definition == null || limit < Integer.MAX_VALUE ? List.of() : definition.hidden());
    strings("missed", effects.missed());
    writeTools(effects.tools());
    json.name("toolsComplete").value(effects.toolsComplete());
    writeEntries("inputs", definition == null ? List.of() : definition.inputs());
    writeEntries("outputs", effects.outputs());
    strings("discarded", start(effects.discarded()));
    strings("undeclared", effects.coverage().undeclared());
    strings("rules", effects.rules());
    json.name("filesComplete").value(effects.coverage().gap().isEmpty());
    optional("filesIncompleteBecause", effects.coverage().gap().orElse(null));
    writeFiles(limit < Integer.MAX_VALUE ? Map.of() : effects.files());
    json.endObject();
  }

  private void writeDefinition(Manifest.Definition definition) throws IOException {
    json.name("declared").value(definition.declared());
    json.name("workingDirectory").value(definition.workingDirectory());
    json.name("isolation").value(definition.isolation());
    if (!definition.shortcomings().isEmpty()) {
      strings("isolationShortcomings", definition.shortcomings());
    }
    json.name("staging").value(definition.staging());
    json.name("settings").beginObject();
    for (Map.Entry<String, String> setting : definition.settings().entrySet()) {
      json.name(setting.getKey()).value(setting.getValue());
    }
    json.endObject();
  }

  private void writeReasons(List<Reason> reasons) throws IOException {
    json.name("reasons").beginArray();
    for (Reason reason : start(reasons)) {
      beginItem("kind", Words.label(reason.kind()));
      optional("name", reason.name());
      optional("because", reason.because());
      endItem();
    }
    json.endArray();
  }

  private void writeRecheck(Manifest.Rechecked recheck) throws IOException {
    json.name("recheck").beginObject();
    json.name("insteadOf").value(Words.label(recheck.insteadOf()));
    json.name("withdrawn").value(recheck.withdrawn());
    json.name("differences").beginArray();
    for (Difference difference : start(recheck.differences())) {
      beginItem("subject", difference.subject());
      json.name("change").value(difference.change());
      endItem();
    }
    json.endArray().endObject();
  }

  private void writeEnvironment(List<Manifest.VariableUse> variables) throws IOException {
    json.name("environment").beginArray();
    for (Manifest.VariableUse variable : variables) {
      beginItem("name", variable.name());
      json.name("source").value(Words.label(variable.source()));
      json.name("consumed").value(variable.consumed());
      json.name("evidence").value(Words.label(variable.evidence()));
      optional(
          variable.role().isKeyedOnEvidence() ? "keyedOnEvidence" : "role",
          variable.role() == Role.KEYED ? null : Words.label(variable.role()));
      optional("keyedBecause", variable.keyedBecause());
      optional("digest", variable.digest());
      if (variable.value() != null) {
        json.name("value").value(variable.value());
      }
      endItem();
    }
    json.endArray();
  }

  private void writeTools(Map<String, String> tools) throws IOException {
    json.name("tools").beginArray();
    for (Map.Entry<String, String> tool : tools.entrySet()) {
      beginItem("path", tool.getKey());
      json.name("digest").value(tool.getValue());
      endItem();
    }
    json.endArray();
  }

  private void writeFiles(Map<String, String> files) throws IOException {
    json.name("files").beginArray();
    for (Map.Entry<String, String> file : files.entrySet()) {
      FileState state = FileState.parse(file.getValue());
      beginItem("path", file.getKey());
      json.name("type").value(state.type().label());
      optional(state.type() == FileState.Type.LINK ? "link" : "digest", state.value());
      if (state.mode() != 0) {
        json.name("mode").value("0" + Integer.toOctalString(state.mode()));
      }
      endItem();
    }
    json.endArray();
  }

  private void writeEntries(String name, List<Entry> entries) throws IOException {
    json.name(name).beginArray();
    for (Entry entry : start(entries)) {
      beginItem("path", entry.path());
      json.name("digest").value(entry.digest().toString());
      if (!entry.isFile()) {
        json.name("type").value(Words.label(entry.kind()));
      }
      if (entry.executable()) {
        json.name("executable").value(true);
      }
      if (entry.mode() != 0) {
        json.name("mode").value("0" + Integer.toOctalString(entry.mode()));
      }
      optional("link", entry.link());
      endItem();
    }
    json.endArray();
  }

  private void beginItem(String name, String value) throws IOException {
    json.beginObject().setFormattingStyle(ONE_LINE);
    json.name(name).value(value);
  }

  private void endItem() throws IOException {
    json.endObject().setFormattingStyle(outer);
  }

  private void strings(String name, Collection<String> values) throws IOException {
    json.name(name).beginArray();
    for (String value : values) {
      json.value(value);
    }
    json.endArray();
  }

  private void optional(String name, @Nullable Object value) throws IOException {
    if (value != null && !value.toString().isEmpty()) {
      json.name(name).value(value.toString());
    }
  }

  private <T> Collection<T> start(Collection<T> all) {
    return all.size() <= limit ? all : all.stream().limit(limit).toList();
  }
}
