/** Internal. Runs a planned command in its sandbox, and says what came of it. */
@NullMarked
package dev.buildsandbox.core.run;

import org.jspecify.annotations.NullMarked;
