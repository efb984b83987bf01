package dev.buildsandbox.core.env;

/** Whether a variable's value counts towards the key. */
public enum Role {
  KEYED,
  PASS_THROUGH,
  SECRET
}
