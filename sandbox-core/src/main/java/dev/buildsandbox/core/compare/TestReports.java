package dev.buildsandbox.core.compare;

import java.io.IOException;

/** Reads the outcome of each test from what a command that runs tests tells its starter. */
public interface TestReports {
  /** Of the run that has just ended. */
  TestOutcomes ofThisRun();

  /** Takes the standard output of a stored run, as its log has it. */
  TestOutcomes inStored(byte[] output) throws IOException;
}
