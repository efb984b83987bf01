/** Starts, streams and stops a process. */
@NullMarked
package dev.buildsandbox.core.process;

import org.jspecify.annotations.NullMarked;
