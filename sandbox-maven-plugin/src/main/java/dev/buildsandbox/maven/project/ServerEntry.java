package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.remote.Login;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.settings.Server;
import org.apache.maven.settings.crypto.DefaultSettingsDecryptionRequest;
import org.apache.maven.settings.crypto.SettingsDecrypter;
import org.apache.maven.settings.crypto.SettingsDecryptionResult;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.jspecify.annotations.Nullable;

/** A {@code <server>} of {@code settings.xml}. */
final class ServerEntry {

  private static final int MIN_CREDENTIAL_LENGTH = 4;

  private final MavenSession session;
  private final String id;

  ServerEntry(MavenSession session, String id) {
    this.session = session;
    this.id = id;
  }

  Login toLogin() {
    Server server = find();
    if (server == null) {
      throw new SandboxException(
          "sandbox.remote.serverId names '"
              + id
              + "', and settings.xml has no such <server>. Add one with that <id>, or remove the setting.");
    }
    Map<String, String> headers = new HashMap<>();
    headersOf(server).forEach((name, value) -> headers.put(name, decrypt(value)));
    if (!headers.entrySet().stream()
        .allMatch(
            header -> header.getKey().matches("[\\w.-]+") && header.getValue().matches("[ -~]*"))) {
      throw new SandboxException(
          "a header of the <server> '"
              + id
              + "' has a character that HTTP does not allow. Keep each on one line, in ASCII.");
    }
    Xpp3Dom certificate =
        ConfiguredStep.asElement(server.getConfiguration()).getChild("clientCertificate");
    return new Login(
        requireNonNullElse(server.getUsername(), ""),
        decrypt(server.getPassword()),
        headers,
        certificate == null || certificate.getValue() == null
            ? null
            : Path.of(certificate.getValue()),
        server.getPrivateKey() == null ? null : Path.of(server.getPrivateKey()),
        decrypt(server.getPassphrase()));
  }

  /**
   * Whether the text is the password, the passphrase, or the last word of a header that carries a
   * login.
   */
  boolean isCredential(String text) {
    Server server = find();
    return server != null
        && text.length() >= MIN_CREDENTIAL_LENGTH
        && (text.equals(server.getPassword())
            || text.equals(server.getPassphrase())
            || headersOf(server).entrySet().stream()
                .anyMatch(
                    header ->
                        Credentials.isSensitiveHeader(header.getKey())
                            && (" " + header.getValue()).endsWith(" " + text)));
  }

  private @Nullable Server find() {
    return session.getRequest().getServers().stream()
        .filter(server -> id.equals(server.getId()))
        .findFirst()
        .orElse(null);
  }

  /** Reads the headers in the form that Maven's own HTTP transports use. */
  private static Map<String, String> headersOf(Server server) {
    Map<String, String> headers = new HashMap<>();
    for (Xpp3Dom property :
        ConfiguredStep.asElement(
                ConfiguredStep.asElement(server.getConfiguration()).getChild("httpHeaders"))
            .getChildren()) {
      headers.put(textOf(property.getChild("name")), textOf(property.getChild("value")));
    }
    return headers;
  }

  private static String textOf(@Nullable Xpp3Dom element) {
    return element == null ? "" : requireNonNullElse(element.getValue(), "");
  }

  private String decrypt(@Nullable String text) {
    if (text == null || text.indexOf('{') < 0) {
      return requireNonNullElse(text, "");
    }
    Server carrier = new Server();
    carrier.setId(id);
    carrier.setPassword(text);
    SettingsDecryptionResult result =
        Components.get(session, SettingsDecrypter.class)
            .decrypt(new DefaultSettingsDecryptionRequest(carrier));
    // A plain password may have braces too, and then Maven's own transports use it as it is.
    if (!result.getProblems().isEmpty() && text.strip().matches("\\{.+}")) {
      throw new SandboxException(
          "a credential of the <server> '%s' cannot be decrypted. Maven says: %s. Encrypt it again with this machine's master password."
              .formatted(id, result.getProblems().get(0).getMessage()));
    }
    return result.getServer().getPassword();
  }
}
