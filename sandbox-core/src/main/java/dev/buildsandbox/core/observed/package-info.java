/** The policy for a step that is cached by what it is seen to find and do. */
@NullMarked
package dev.buildsandbox.core.observed;

import org.jspecify.annotations.NullMarked;
