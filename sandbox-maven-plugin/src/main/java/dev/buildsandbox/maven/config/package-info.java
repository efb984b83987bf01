/** Internal. Turns a POM's text into the parts of an action. */
@NullMarked
package dev.buildsandbox.maven.config;

import org.jspecify.annotations.NullMarked;
