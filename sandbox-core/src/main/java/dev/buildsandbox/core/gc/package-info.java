/** Internal. Trims and verifies what is kept in the sandbox's home. */
@NullMarked
package dev.buildsandbox.core.gc;

import org.jspecify.annotations.NullMarked;
