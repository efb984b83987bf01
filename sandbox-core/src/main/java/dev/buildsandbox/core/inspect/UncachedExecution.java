package dev.buildsandbox.core.inspect;

/**
 * An execution of another plugin that ran without the cache, and so has no manifest. The fields are
 * those of report.json.
 *
 * @param action its full name
 */
public record UncachedExecution(String action, long durationMillis, String notCachedBecause) {}
