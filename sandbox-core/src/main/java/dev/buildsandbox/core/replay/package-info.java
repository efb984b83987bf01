/** What a step without declarations found and did in the workspace, and doing that again. */
@NullMarked
package dev.buildsandbox.core.replay;

import org.jspecify.annotations.NullMarked;
