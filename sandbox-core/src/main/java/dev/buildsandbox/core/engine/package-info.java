/** Takes a step through its steps, in order. */
@NullMarked
package dev.buildsandbox.core.engine;

import org.jspecify.annotations.NullMarked;
