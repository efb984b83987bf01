/** Turns what a command was seen to use into what its result depends on. */
@NullMarked
package dev.buildsandbox.core.recording;

import org.jspecify.annotations.NullMarked;
