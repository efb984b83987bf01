package dev.buildsandbox.core.trace;

/** How it is known whether a variable was consumed. */
public enum Evidence {
  READ,
  UNREAD,
  ASSUMED
}
