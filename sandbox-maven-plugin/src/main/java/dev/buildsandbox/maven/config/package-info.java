/** Turns a POM's text into the parts of a step. */
@NullMarked
package dev.buildsandbox.maven.config;

import org.jspecify.annotations.NullMarked;
