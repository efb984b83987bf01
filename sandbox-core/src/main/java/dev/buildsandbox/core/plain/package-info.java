/** The policy for a step that runs in every build, as it would under exec-maven-plugin. */
@NullMarked
package dev.buildsandbox.core.plain;

import org.jspecify.annotations.NullMarked;
