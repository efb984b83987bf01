package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.testing.Servers;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Restoring from a shared cache, beside a local restore and a plain download of the same files. */
final class RemoteRestore {
  private static final Workload WORKLOAD =
      new Workload(
          "remote",
          "",
          1,
          10,
          "for i in $(seq 1000); do echo $i > target/out/$i; done; head -c 500000000 /dev/urandom > target/out/large",
          Workload.Change.CLEAN,
          "from-cache");

  private RemoteRestore() {}

  static void measure(Path scratch) throws IOException {
    int grpc = Servers.freePort();
    int http = Servers.freePort();
    try (Servers servers = new Servers(scratch)) {
      servers.startWorker(grpc, Servers.freePort());
      servers.startNginx(Map.of(http, "listen PORT; sendfile on;"));
      Contender local = contender(scratch, WORKLOAD, "").warmedUp();
      Shell.run(local.root, "cp -R target/out " + scratch.resolve("nginx/data/plain"));
      Contender overGrpc = contender(scratch, WORKLOAD, "grpc://127.0.0.1:" + grpc).warmedUp();
      Contender overHttp = contender(scratch, WORKLOAD, "http://127.0.0.1:" + http).warmedUp();
      List<Samples> times =
          Samples.inTurns(
              List.of(
                  local::time,
                  () -> download(scratch, "http://127.0.0.1:" + http + "/plain/"),
                  () -> restoreAfresh(overGrpc),
                  () -> restoreAfresh(overHttp)));
      Samples sum = times.get(0).with(times.get(1), Double::sum);
      System.out.println(
          "1,000 small files and one of 500 MB with -Xmx256m: local restore "
              + times.get(0).millis()
              + ", curl "
              + times.get(1).millis());
      System.out.println(
          "  over gRPC "
              + times.get(2).millis()
              + ", ratio to their sum "
              + times.get(2).over(sum));
      System.out.println(
          "  from nginx "
              + times.get(3).millis()
              + ", ratio to their sum "
              + times.get(3).over(sum));
      times =
          Samples.inTurns(
              List.of(
                  () -> local.build("step: up-to-date"), () -> overGrpc.build("step: up-to-date")));
      System.out.println(
          "Up to date with a remote set, over without: " + times.get(1).over(times.get(0)));
    }
  }

  private static Contender contender(Path scratch, Workload workload, String server)
      throws IOException {
    Contender contender = new Contender(Contender.Kind.SANDBOX, workload, scratch);
    contender.jvmOptions = "-Xmx256m";
    contender.options.addAll(
        server.isEmpty()
            ? List.of()
            : List.of("-Dsandbox.remote.cache=" + server, "-Dsandbox.remote.upload"));
    return contender;
  }

  private static double restoreAfresh(Contender contender) throws IOException {
    Directories.delete(contender.home());
    Directories.delete(contender.root.resolve("target"));
    return contender.build("step: from-remote");
  }

  private static double download(Path scratch, String url) throws IOException {
    Path directory = Files.createTempDirectory(scratch, "download");
    long start = System.nanoTime();
    Shell.run(
        directory,
        "curl -sf --noproxy '*' --remote-name-all '" + url + "[1-1000]' " + url + "large");
    double millis = (System.nanoTime() - start) / 1e6;
    Directories.delete(directory);
    return millis;
  }
}
