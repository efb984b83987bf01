/** Internal. The goals that look at actions, and leave the workspace as it is. */
@NullMarked
package dev.buildsandbox.core.inspect;

import org.jspecify.annotations.NullMarked;
