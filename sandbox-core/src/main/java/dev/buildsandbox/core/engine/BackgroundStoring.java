package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.step.Step;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The steps of a build whose results are stored beside its later work. Thread-safe. */
public final class BackgroundStoring {
  /** Each of them keeps the list of its files in memory. */
  private static final int MAX_STEPS = 4;

  private final Map<String, EndedStep> bySlot = Collections.synchronizedMap(new LinkedHashMap<>());

  void add(Step step, EndedStep ended) {
    bySlot.put(step.slot(), ended);
    List<String> slots = slots();
    if (slots.size() > MAX_STEPS) {
      finish(slots.get(0));
    }
  }

  /** A build may pass a phase twice, and the step's lock is held until its result is stored. */
  void finish(Step step) {
    finish(step.slot());
  }

  /** Finishes the manifests of the steps for which that needs no waiting. */
  public void finishStored() {
    for (String slot : slots()) {
      EndedStep ended = bySlot.get(slot);
      if (ended != null && !ended.isStoring()) {
        finish(slot);
      }
    }
  }

  public void finishAll() {
    slots().forEach(this::finish);
  }

  public boolean isIdle() {
    return bySlot.isEmpty();
  }

  private void finish(String slot) {
    EndedStep ended = bySlot.get(slot);
    if (ended != null) {
      ended.finish();
      bySlot.remove(slot, ended);
    }
  }

  private List<String> slots() {
    return List.of(bySlot.keySet().toArray(new String[0]));
  }
}
