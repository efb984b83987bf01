package dev.buildsandbox.core.action;

/** How inputs get into the sandbox directory. */
public enum Staging {
  COPY,
  SYMLINK
}
