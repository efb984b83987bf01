/** Internal. Starts a command, streams its output, and ends all that it started. */
@NullMarked
package dev.buildsandbox.core.process;

import org.jspecify.annotations.NullMarked;
