/**
 * The guesses about the key of a JVM that runs tests, the compiler or a checker. Each has a row in
 * docs/stale.md.
 */
@NullMarked
package dev.buildsandbox.maven.rules;

import org.jspecify.annotations.NullMarked;
