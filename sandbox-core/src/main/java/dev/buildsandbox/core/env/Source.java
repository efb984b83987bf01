package dev.buildsandbox.core.env;

/** Where a variable's value came from. */
public enum Source {
  PROCESS,
  SET,
  PROPERTY,
  VARIABLE,
  LOCAL_FILE,
  PROJECT_FILE,
  USER_FILE,
  IMAGE,
  SCRIPT,
  TOOLCHAIN,
  SANDBOX
}
