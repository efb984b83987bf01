package dev.buildsandbox.core.cache;

/** What a cache has for a step in its present state. */
public sealed interface Lookup {
  Lookup NOTHING = new Nothing();
  Lookup WITHDRAWN = new Withdrawn();

  /** A result that may stand in for a run. */
  record Hit(KeyedResult result, Restoration restoration) implements Lookup {}

  /** A result would have fitted, but a later run has shown its verdict to be wrong. */
  record Withdrawn() implements Lookup {}

  /** No stored result fits. */
  record Nothing() implements Lookup {}
}
