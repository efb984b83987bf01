/** Steps that run in every build, as they would under exec-maven-plugin. */
@NullMarked
package dev.buildsandbox.core.plain;

import org.jspecify.annotations.NullMarked;
