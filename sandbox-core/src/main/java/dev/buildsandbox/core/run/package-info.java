/** Runs a resolved step, here or on a worker, and returns what it came to. */
@NullMarked
package dev.buildsandbox.core.run;

import org.jspecify.annotations.NullMarked;
