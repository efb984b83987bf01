/** What the POM says of a step, as values that are checked once. */
@NullMarked
package dev.buildsandbox.core.step;

import org.jspecify.annotations.NullMarked;
