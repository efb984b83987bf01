/** Turns what a command was seen to use into what its result depends on. */
@NullMarked
package dev.buildsandbox.core.observe;

import org.jspecify.annotations.NullMarked;
