package dev.buildsandbox.core.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.FormattingStyle;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonIOException;
import com.google.gson.TypeAdapter;
import com.google.gson.TypeAdapterFactory;
import com.google.gson.reflect.TypeToken;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Json;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.UnreadableFileException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads and writes manifests, and the reports that hold them. */
public final class ManifestFiles {
  private static final Gson GSON =
      new GsonBuilder()
          .setPrettyPrinting()
          .disableHtmlEscaping()
          .registerTypeAdapterFactory(new OneItemToALine())
          .create();

  /** A later release may have changed any other field. */
  private record Version(@Nullable Integer schema) {}

  private ManifestFiles() {}

  /** Unknown fields are ignored, so that later releases can add some. */
  public static Manifest read(Path file) {
    try {
      if (Json.required(Json.read(file, Version.class).schema) > Manifest.SCHEMA) {
        throw new SandboxException(
            UnreadableFileException.newer(file).getMessage() + ". Upgrade the plugin to read it.");
      }
      return Json.read(file, ManifestJson.class).toManifest();
    } catch (IOException | IllegalArgumentException e) {
      throw new SandboxException(
          "%s is not a manifest that can be read (%s). Build the step again to write a new one."
              .formatted(file, SandboxException.describe(e).lines().findFirst().orElse("")));
    }
  }

  public static void write(Manifest manifest, Path file) throws IOException {
    writeJson(ManifestJson.of(manifest), file);
  }

  /** Writes a record that is, or holds, a {@link ManifestJson}. */
  public static void writeJson(Record content, Path file) throws IOException {
    AtomicFiles.deleteLeftovers(Directories.parentOf(file));
    AtomicFiles.write(
        file,
        out -> {
          Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 32 * 1024);
          try {
            GSON.toJson(content, text);
          } catch (JsonIOException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
          }
          text.append('\n').flush();
        });
  }

  private static final class OneItemToALine implements TypeAdapterFactory {
    private static final FormattingStyle ONE_LINE =
        FormattingStyle.COMPACT.withSpaceAfterSeparators(true);

    @Override
    public <T> @Nullable TypeAdapter<T> create(Gson gson, TypeToken<T> type) {
      if (!ManifestJson.Item.class.isAssignableFrom(type.getRawType())) {
        return null;
      }
      TypeAdapter<T> usual = gson.getDelegateAdapter(this, type);
      return new TypeAdapter<>() {
        @Override
        public void write(JsonWriter out, T item) throws IOException {
          if (item instanceof ManifestJson.BulkItem bulk) {
            FormattingStyle around = out.getFormattingStyle();
            out.beginObject().setFormattingStyle(ONE_LINE);
            bulk.writeFields(out);
            out.endObject().setFormattingStyle(around);
            return;
          }
          StringWriter line = new StringWriter();
          JsonWriter json = gson.newJsonWriter(line);
          json.setFormattingStyle(ONE_LINE);
          usual.write(json, item);
          out.jsonValue(line.toString());
        }

        @Override
        public T read(JsonReader in) throws IOException {
          return usual.read(in);
        }
      };
    }
  }
}
