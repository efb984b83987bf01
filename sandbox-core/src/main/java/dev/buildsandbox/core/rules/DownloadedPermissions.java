package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.key.KeyRule;

/**
 * Ignores the permissions of a jar outside the workspace, and of a file in the local repository.
 * They come from the umask of whoever downloaded it.
 */
public final class DownloadedPermissions implements KeyRule {

  @Override
  public String name() {
    return "downloaded-permissions";
  }

  @Override
  public String unsoundIf() {
    return "A step checks such permissions.";
  }

  @Override
  public boolean ignoresPermissionsOf(String portableName) {
    return portableName.startsWith("${") || portableName.endsWith(".jar");
  }
}
