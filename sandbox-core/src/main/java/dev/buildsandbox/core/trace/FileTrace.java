package dev.buildsandbox.core.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The launcher's account of the paths that a command used. It stays on disk, since it can name
 * millions.
 *
 * @param file null if nothing was recorded
 * @param gap why the view is incomplete
 * @param contact the first thing that it did beyond its files and the network, which no cache can
 *     stand in for
 * @param cutAWrite whether being traced made one of its writes end early
 * @param listedProcesses whether a JVM among its tests went through all processes
 * @param scratch what is left out of its paths
 * @param wantedNetwork whether it tried to reach more than a server of its own, or was refused a
 *     socket
 */
public record FileTrace(
    @Nullable Path file,
    Optional<String> gap,
    Optional<String> contact,
    List<Connection> connections,
    List<PortUse> ports,
    boolean wantedNetwork,
    boolean wantedUserNamespace,
    boolean cutAWrite,
    boolean listedProcesses,
    TestScratch scratch) {
  /** A use of the network, and the command line of the process that made it. */
  public record Connection(String address, String command) {}

  /** A port of this machine that tests wanted for a server, or at which they found none. */
  public record PortUse(int port, boolean wasTaken) {}

  /** Takes one path at a time, each after the directories above it. */
  public interface Visitor {
    void visit(PathUse use) throws IOException;
  }

  private static final int BLOCK_BYTES = 64 * 1024;
  private static final String SETUID = " is setuid, and ran without its privilege";

  /** In the order of enum blind_spot in blind_spot.h, from 1. Each may name its subject. */
  private static final List<String> GAPS =
      List.of(
          "the kernel refuses ptrace here, or a debugger is attached",
          "the kernel refuses a seccomp listener, which needs Linux 5.19",
          "the container or sandbox around the build has a seccomp listener of its own",
          "a 32-bit program ran",
          "%s does not let itself be looked into",
          "it changed its mounts or its root directory",
          "%s" + SETUID,
          "it talked to the server at %s",
          "it used more than 4,000,000 paths, or one of more than 4,096 bytes",
          "it made the system call %s, which is newer than this release of the plugin");

  /** Likewise for enum contact in peers.h, from 0. */
  private static final List<String> CONTACTS =
      List.of(
          "it looked at a process that it did not start, or sent a signal to one",
          "it used a message queue, a semaphore, shared memory or a key ring that other processes can reach",
          "it changed a setting of the system",
          "it changed an extended attribute of %s");

  public static FileTrace unobserved(String why) {
    return new FileTrace(
        null,
        Optional.of(why),
        Optional.empty(),
        List.of(),
        List.of(),
        false,
        false,
        false,
        false,
        TestScratch.NONE);
  }

  public static FileTrace of(LauncherReport report, Path file) {
    long gap = report.number('F');
    if (gap < 0 || gap > GAPS.size()) {
      return unobserved("the list of its files could not be written");
    }
    List<Connection> connections = new ArrayList<>();
    for (LauncherReport.Note note : report.all('N')) {
      connections.add(new Connection(note.what(), note.detail().strip()));
    }

    return new FileTrace(
        Files.isRegularFile(file, NOFOLLOW_LINKS) ? file : null,
        gap == 0 ? Optional.empty() : inWords(report, 'F', GAPS, 1),
        inWords(report, 'C', CONTACTS, 0),
        connections,
        report.all('T').stream()
            .map(note -> new PortUse(Integer.parseInt(note.detail()), !note.what().isEmpty()))
            .toList(),
        report.has('W'),
        report.has('U'),
        report.has('D'),
        report.has('Q'),
        TestScratch.NONE);
  }

  private static Optional<String> inWords(
      LauncherReport report, char tag, List<String> wordings, int first) {
    return report.subjects(tag).stream()
        .findFirst()
        .map(subject -> wordings.get((int) report.number(tag) - first).replace("%s", subject));
  }

  /** The same, for a JVM that has run tests. */
  public FileTrace lessScratch(Path workspace, String given) throws IOException {
    return new FileTrace(
        file,
        gap,
        contact,
        connections,
        ports,
        wantedNetwork,
        wantedUserNamespace,
        cutAWrite,
        listedProcesses,
        TestScratch.in(this, workspace, given));
  }

  public boolean isComplete() {
    return gap.isEmpty();
  }

  public boolean deniedPrivilege() {
    return gap.orElse("").endsWith(SETUID);
  }

  /** Holds what files held before the command changed them, if it changed any. */
  public Path copies() {
    return Path.of(file + ".copies");
  }

  /** What a file held, or where a link led, before the command changed it. */
  public void copyFirstContent(PathUse use, OutputStream target) throws IOException {
    try (InputStream copies = Files.newInputStream(copies())) {
      copies.skipNBytes(use.history().copy());
      for (long left = use.history().size(); left > 0; left -= BLOCK_BYTES) {
        target.write(copies.readNBytes((int) Math.min(left, BLOCK_BYTES)));
      }
    }
  }

  public void forEach(Visitor visitor) throws IOException {
    if (file == null) {
      return;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String rest = "";
      byte[] block = new byte[BLOCK_BYTES];
      for (int count = in.read(block); count > 0; count = in.read(block)) {
        String text = rest + new String(block, 0, count, ISO_8859_1);
        int start = 0;
        for (int end = text.indexOf('\0'); end >= 0; end = text.indexOf('\0', start)) {
          PathUse use = scratch.filter(PathUse.parse(text.substring(start, end)));
          if (use != null) {
            visitor.visit(use);
          }
          start = end + 1;
        }
        rest = text.substring(start);
      }
    }
  }
}
