package dev.buildsandbox.core.step;

/** How inputs get into the sandbox directory. */
public enum Staging {
  COPY,
  SYMLINK
}
