/** The guesses about the key of a JVM that runs tests. Each has a row in docs/stale.md. */
@NullMarked
package dev.buildsandbox.maven.surefire.rules;

import org.jspecify.annotations.NullMarked;
