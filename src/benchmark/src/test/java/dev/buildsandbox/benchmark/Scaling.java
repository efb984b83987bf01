package dev.buildsandbox.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.cache.LocalCache;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.Selection;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.key.Observation;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.core.trace.TraceCoverage;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** How the plugin fares with many inputs, a full cache, and very large files. */
record Scaling(Path scratch) {
  static final String SMALL_HEAP = "-Xmx256m";

  void growth() throws IOException {
    growth("inputs", 10_000, Workload::unchanged);
    growth("outputs", 10_000, files -> unchanged("cd target/out; " + Workload.creating(files)));
    Path host = hostDirectory();
    try {
      Shell.run(host, Workload.creating(50_000));
      growth("host files", 5000, files -> unchanged(reading(host, files)));
    } finally {
      Directories.delete(host);
    }
  }

  private static Workload unchanged(String script) {
    return new Workload("unchanged", "", 1, 10, script, Workload.Change.NOTHING, "up-to-date");
  }

  /** A namespace does not show /tmp. */
  private static Path hostDirectory() throws IOException {
    return Files.createTempDirectory(Path.of("/var/tmp"), "host");
  }

  private static String reading(Path host, int files) {
    return "for d in $(seq "
        + files / 1000
        + "); do cat "
        + host
        + "/$d/* > /dev/null; done; "
        + Workload.TRIVIAL;
  }

  private void growth(String what, int few, IntFunction<Workload> with) throws IOException {
    Contender floor =
        new Contender(Contender.Kind.FLOOR, Workload.unchanged(0), scratch).warmedUp();
    List<Samples.Measurement> builds = new ArrayList<>(List.of(floor::time));
    for (int files : List.of(few, 10 * few)) {
      Contender ours = new Contender(Contender.Kind.SANDBOX, with.apply(files), scratch);
      ours.jvmOptions = SMALL_HEAP;
      builds.add(ours.warmedUp()::time);
    }
    List<Samples> times = Samples.inTurns(builds);
    Samples small = times.get(1).with(times.get(0), (ours, base) -> ours - base);
    Samples large = times.get(2).with(times.get(0), (ours, base) -> ours - base);
    System.out.println(
        "Time above the floor with "
            + SMALL_HEAP
            + ": "
            + few
            + " "
            + what
            + " "
            + small.millis()
            + ", ten times as many "
            + large.millis()
            + ", ratio "
            + large.over(small));
  }

  void hostFiles() throws IOException {
    Path host = hostDirectory();
    try {
      Shell.run(host, Workload.creating(2000));
      List<Samples.Measurement> builds = new ArrayList<>();
      for (int files : List.of(0, 2000)) {
        builds.add(
            new Contender(Contender.Kind.SANDBOX, unchanged(reading(host, files)), scratch)
                    .warmedUp()
                ::time);
      }
      List<Samples> times = Samples.inTurns(builds);
      System.out.println(
          "An up-to-date build with 2,000 host files, over one without ("
              + times.get(0).millis()
              + "): "
              + times.get(1).over(times.get(0)));
    } finally {
      Directories.delete(host);
    }
  }

  void fullCache() throws IOException {
    Workload restore =
        new Workload("lookup", "", 1, 10, Workload.TRIVIAL, Workload.Change.CLEAN, "from-cache");
    Contender empty = new Contender(Contender.Kind.SANDBOX, restore, scratch).warmedUp();
    Contender full = new Contender(Contender.Kind.SANDBOX, restore, scratch).warmedUp();
    LocalCache cache = new LocalCache(full.home().resolve("cache"));
    Workers.forEach(
        IntStream.range(0, 100_000).boxed().toList(),
        i -> {
          byte[] content = ("entry " + i).getBytes(UTF_8);
          Digest digest = Digest.of(content);
          cache.blobs().add(digest, file -> Digest.of(Files.write(file, content)));
          cache.store(
              digest,
              Observation.none(),
              digest,
              new StoredResult(
                  0,
                  1,
                  "namespace",
                  StoredResult.logEntry(digest, content.length),
                  VariableUsage.unobserved("filler"),
                  FileEffects.NOTHING,
                  TraceCoverage.unobserved("filler"),
                  ReplayConditions.NONE,
                  Exemptions.NONE));
        });
    Shell.run(scratch, "sync");
    List<Samples> times = Samples.inTurns(List.of(empty::time, full::time));
    System.out.println(
        "A restore from a cache of 100,000 entries, over one from a cache of 1: "
            + times.get(1).over(times.get(0)));
  }

  void hashing() throws IOException {
    int cores = Runtime.getRuntime().availableProcessors();
    int mebibytes = 512;
    Path directory = Files.createTempDirectory(scratch, "hashing");
    Shell.run(
        directory,
        "for i in $(seq "
            + cores
            + "); do head -c "
            + mebibytes
            + "M /dev/urandom > $i; done; sync");
    Samples.Measurement ours =
        () ->
            rate(
                mebibytes,
                () ->
                    Snapshot.take(
                        Selection.outside(
                            List.of(PathPattern.literal(directory)), List.of(), skipped -> false),
                        Disk.withoutNotes(),
                        new DigestIndex(scratch.resolve("no index")),
                        new Progress(Reporter.SILENT, "")));
    Samples.Measurement jdk =
        () ->
            rate(
                mebibytes,
                () ->
                    Workers.forEach(
                        Collections.nCopies(cores, new byte[1 << 20]),
                        block -> {
                          MessageDigest sha = Digest.newSha256();
                          for (int i = 0; i < mebibytes; i++) {
                            sha.update(block);
                          }
                        }));
    Samples.Measurement reading =
        () -> rate(mebibytes, () -> Workers.forEach(Directories.list(directory), Scaling::readAll));
    List<Samples> rates = Samples.inTurns(List.of(jdk, ours, reading));
    System.out.println(
        "Hashing on each core: files "
            + Math.round(rates.get(1).median())
            + " MiB/s, the JDK in memory "
            + Math.round(rates.get(0).median())
            + " MiB/s, ratio "
            + rates.get(1).over(rates.get(0))
            + "; reading alone "
            + Math.round(rates.get(2).median())
            + " MiB/s");
  }

  private static void readAll(Path file) throws IOException {
    try (FileChannel in = FileChannel.open(file)) {
      ByteBuffer buffer = ByteBuffer.allocateDirect(128 * 1024);
      while (in.read(buffer) >= 0) {
        buffer.clear();
      }
    }
  }

  void largeFiles() throws IOException {
    Contender ours =
        new Contender(
            Contender.Kind.SANDBOX,
            new Workload(
                "large",
                "",
                1,
                1,
                "yes a line of the log | head -c 1G; (echo; cat src/large) > target/out/large",
                Workload.Change.CLEAN,
                "from-cache"),
            scratch);
    ours.jvmOptions = SMALL_HEAP;
    Shell.run(ours.root, "truncate -s 3G src/large");
    double executed = ours.build("step: executed");
    System.out.println(
        "A 3 GiB input, a 3 GiB output and 1 GiB of log with "
            + SMALL_HEAP
            + ": executed in "
            + Words.duration((long) executed)
            + ", restored in "
            + Words.duration((long) ours.time()));
  }

  private static double rate(int mebibytes, Closeable work) throws IOException {
    long start = System.nanoTime();
    work.close();
    return mebibytes / ((System.nanoTime() - start) / 1e9);
  }
}
