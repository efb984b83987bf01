/** Tells why a command failed, and which lines of the POM would cure that. */
@NullMarked
package dev.buildsandbox.core.hints;

import org.jspecify.annotations.NullMarked;
