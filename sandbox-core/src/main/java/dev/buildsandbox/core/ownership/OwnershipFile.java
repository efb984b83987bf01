package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One stored {@link Ownership}.
 *
 * @param module the coordinates of the step's module; empty in version 1
 */
public record OwnershipFile(String module, Ownership ownership) {
  public static final RecordFormat FORMAT = new RecordFormat("ownership", 2);

  static OwnershipFile parse(RowReader rows) throws IOException {
    String module = rows.next("module") ? rows.text(1) : "";
    List<Output> outputs = new ArrayList<>();
    while (rows.next("output")) {
      outputs.add(new Output(rows.text(1), false, rows.text(2).equals("exclusive")));
    }
    Ownership ownership = new Ownership(outputs);
    while (rows.next()) {
      Entry entry = Entry.parse(rows);
      if (RelativePaths.isSafe(entry.path())) {
        ownership.add(
            rows.tag().equals("owns")
                ? Ownership.Relation.OWNS
                : Words.fromLabel(Ownership.Relation.class, rows.tag()),
            entry);
      }
    }
    return new OwnershipFile(module, ownership);
  }

  static @Nullable OwnershipFile readIfIntact(Path file) {
    return FORMAT.readIfIntact(file, OwnershipFile::parse);
  }

  /** All in the directory but one. */
  static List<Ownership> readAll(Disk disk, Path directory, String except) {
    List<Ownership> all = new ArrayList<>();
    for (String name : namesIn(disk, directory)) {
      OwnershipFile stored = name.equals(except) ? null : readIfIntact(directory.resolve(name));
      if (stored != null) {
        all.add(stored.ownership);
      }
    }
    return all;
  }

  /** Records are replaced by a rename, so the note of their directory covers their content too. */
  public static List<String> namesIn(Disk disk, Path directory) {
    List<String> names = new ArrayList<>();
    try {
      for (Path file : disk.list(directory)) {
        if (!AtomicFiles.isTemporary(file)) {
          names.add(Directories.nameOf(file));
        }
      }
    } catch (IOException e) { // Without its records, a step deletes nothing.
    }
    return names;
  }

  void write(Path file, Collection<String> paths) throws IOException {
    AtomicFiles.deleteLeftovers(Directories.parentOf(file));
    FORMAT.write(
        file,
        rows -> {
          rows.add("module", module);
          for (Output output : ownership.outputs()) {
            rows.add("output", output.path(), output.exclusive() ? "exclusive" : "shared");
          }
          for (String path : paths) {
            for (Ownership.Claim claim : ownership.at(path)) {
              if (claim.relation() != Ownership.Relation.RECOGNISED) {
                claim.entry().print(rows, Words.label(claim.relation()));
              }
            }
          }
        });
  }
}
