package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A restore of 100,000 small outputs, beside a plain copy of them. */
record BulkRestore(Path scratch) {
  void measure() throws IOException {
    Workload workload =
        new Workload(
            "bulk",
            "",
            1,
            10,
            "cd target/out; " + Workload.creating(100_000),
            Workload.Change.NOTHING,
            "from-cache");
    Contender ours = new Contender(Contender.Kind.SANDBOX, workload, scratch);
    ours.jvmOptions = Scaling.SMALL_HEAP;
    ours.build("step: executed");
    Shell.run(ours.root, "cp -r target/out ../original");
    Contender floor = new Contender(Contender.Kind.FLOOR, workload, scratch).warmedUp();

    List<Samples> times =
        Samples.inTurns(
            List.of(
                () -> {
                  setAside(ours.root, "target");
                  return ours.time();
                },
                () -> copying(ours.base),
                floor::time));
    Samples own = times.get(0).with(times.get(2), (whole, base) -> whole - base);
    System.out.println(
        "A restore of 100,000 outputs with %s: %s above the floor, over cp -r (%s): %s"
            .formatted(
                Scaling.SMALL_HEAP, own.millis(), times.get(1).millis(), own.over(times.get(1))));
  }

  private static double copying(Path base) {
    setAside(base, "copy");
    long start = System.nanoTime();
    Shell.run(base, "cp -r original copy");
    return (System.nanoTime() - start) / 1e6;
  }

  /** Deleting them would slow down what follows, because ext4 searches past freed inodes. */
  private static void setAside(Path parent, String name) {
    Shell.run(parent, "[ ! -e %s ] || mv %s $(mktemp -d -p ..); sync".formatted(name, name));
  }
}
