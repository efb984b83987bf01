package dev.buildsandbox.core.observe;

/** How it is known whether a variable was consumed. */
public enum Evidence {
  READ,
  UNREAD,
  ASSUMED
}
