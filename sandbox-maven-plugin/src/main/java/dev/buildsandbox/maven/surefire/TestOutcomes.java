package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Difference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** How each test of one run ended. */
final class TestOutcomes {
  /** How one test ended. */
  enum Ending {
    PASSED,
    SKIPPED,
    FAILED,
    PASSED_ON_A_RETRY;

    String inWords() {
      return Words.label(this).replace('-', ' ');
    }
  }

  /** Several tests can have one name. */
  private final SortedMap<String, List<Ending>> endings = new TreeMap<>();

  void add(String test, Ending ending) {
    endings.computeIfAbsent(test, name -> new ArrayList<>()).add(ending);
  }

  /** Notes that a test which had failed has passed when it was run again. */
  void passedOnRetry(String test) {
    Collections.replaceAll(
        endings.getOrDefault(test, new ArrayList<>()), Ending.FAILED, Ending.PASSED_ON_A_RETRY);
  }

  List<Difference> differencesTo(TestOutcomes second) {
    List<Difference> differences = new ArrayList<>();
    Map<String, List<String>> onlyFirst = onlyHere(second);
    Map<String, List<String>> onlySecond = second.onlyHere(this);
    endings.forEach(
        (test, before) -> {
          if (second.endings.containsKey(test) && !wordsFor(test).equals(second.wordsFor(test))) {
            differences.add(
                new Difference(test, wordsFor(test) + ", then " + second.wordsFor(test)));
          }
        });
    onlyFirst.forEach(
        (likeness, tests) ->
            tests.stream()
                .skip(onlySecond.getOrDefault(likeness, List.of()).size())
                .forEach(
                    test ->
                        differences.add(
                            new Difference(test, wordsFor(test) + ", then did not run"))));
    onlySecond.forEach(
        (likeness, tests) ->
            tests.stream()
                .skip(onlyFirst.getOrDefault(likeness, List.of()).size())
                .forEach(
                    test ->
                        differences.add(
                            new Difference(test, "did not run, then " + second.wordsFor(test)))));
    differences.sort(Comparator.comparing(Difference::subject));
    return differences;
  }

  /**
   * The tests whose names the other run lacks, by their method and their ending. A name can hold a
   * parameter that differs in every run, such as an object's hash code.
   */
  private Map<String, List<String>> onlyHere(TestOutcomes other) {
    return endings.keySet().stream()
        .filter(test -> !other.endings.containsKey(test))
        .collect(
            Collectors.groupingBy(
                test -> test.replaceFirst("(?s)(#[\\w$]*).*", "$1") + " " + wordsFor(test)));
  }

  private String wordsFor(String test) {
    return endings.getOrDefault(test, List.of()).stream()
        .sorted()
        .map(Ending::inWords)
        .collect(Collectors.joining(" and "));
  }
}
