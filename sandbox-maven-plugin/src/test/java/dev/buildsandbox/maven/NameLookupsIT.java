package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Maven runs in a network of its own, whose only name server is one on loopback that reads its
 * answer from a file.
 */
@Tag("slow")
class NameLookupsIT {
  private static final String SERVER =
      """
    import socket, sys
    server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    server.bind(('127.0.0.1', 53))
    print(flush=True)
    while True:
        query, client = server.recvfrom(512)
        question = query[12:query.index(0, 12) + 5]
        address = open(sys.argv[1]).read().strip()
        has_one = address != '' and question[-3] == 1
        header = query[:2] + bytes([129, 128 if address else 131, 0, 1, 0, has_one, 0, 0, 0, 0])
        answer = bytes([192, 12, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4]) + socket.inet_aton(address) if has_one else b''
        server.sendto(header + question + answer, client)
    """;

  /** The server is stopped when the namespace's first process ends. */
  private static final String IN_OWN_NETWORK =
      "ip link set lo up; mount --bind ../resolv.conf /etc/resolv.conf; mkfifo ../ready; python3 ../server.py ../answer > ../ready & read line < ../ready; rm ../ready; \"$@\"";

  @TempDir Path temp;

  @Test
  void testsThatOnlyLookANameUpRunAgainWhenItsAnswerChanges() {
    Stream.of("ip", "python3", "unshare").forEach(Needs::tool);
    UserProject project =
        TestedProject.withTest(
            temp,
            "System.out.println(\"same: \" + new URL(\"http://shop.test./\").equals(new URL(\"http://127.0.0.7/\")));");
    project
        .write("../server.py", SERVER)
        .write("../resolv.conf", "nameserver 127.0.0.1\n")
        .write("../answer", "");
    // This fetches what the builds without a network will need.
    project
        .write("src/test/java/OtherTest.java", TestedProject.test("OtherTest", ""))
        .succeeds("test", "-Dtest=OtherTest");
    List<String> launcher =
        new ArrayList<>(
            List.of(
                "unshare",
                "--map-root-user",
                "--net",
                "--mount",
                "--pid",
                "--fork",
                "--mount-proc",
                "sh",
                "-ec",
                IN_OWN_NETWORK,
                "sh"));
    launcher.addAll(project.launcher);
    project.launcher = launcher;

    assertThat(project.succeeds("-o", "test")).contains("same: false").doesNotContain("not cached");
    assertThat(project.succeeds("-o", "test")).contains(TestedProject.NOT_RUN);
    assertThat(project.write("../answer", "127.0.0.7").succeeds("-o", "test"))
        .contains("same: true", "whether the name shop.test. resolves changed");
    assertThat(project.write("../answer", "127.0.0.8").succeeds("-o", "test"))
        .contains(
            "same: false",
            "the addresses of shop.test. changed",
            "sandbox.ignore.addresses=app:default-test@shop.test.");
  }
}
