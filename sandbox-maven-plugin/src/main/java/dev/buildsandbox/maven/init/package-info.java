/** Writes or amends the two files in {@code .mvn} that switch the plugin on. */
@NullMarked
package dev.buildsandbox.maven.init;

import org.jspecify.annotations.NullMarked;
