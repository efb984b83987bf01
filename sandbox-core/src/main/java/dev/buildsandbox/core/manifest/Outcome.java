package dev.buildsandbox.core.manifest;

/** What became of a step in one build. */
public enum Outcome {
  EXECUTED,
  UP_TO_DATE,
  FROM_CACHE,
  FROM_REMOTE,
  SKIPPED,
  FAILED
}
