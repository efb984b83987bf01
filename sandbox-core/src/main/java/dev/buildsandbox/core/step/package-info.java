/** Internal. Step 1: what the POM says, as immutable values that are validated once. */
@NullMarked
package dev.buildsandbox.core.step;

import org.jspecify.annotations.NullMarked;
