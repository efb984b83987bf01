/** The goals that look at steps, and leave the workspace as it is. */
@NullMarked
package dev.buildsandbox.core.inspect;

import org.jspecify.annotations.NullMarked;
