package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.key.ObservedState;

/** A result, and the state of what it depended on. */
public record KeyedResult(Digest key, ObservedState state, StoredResult result) {}
