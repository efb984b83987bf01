/** The policy for a step that names its inputs or outputs. */
@NullMarked
package dev.buildsandbox.core.declared;

import org.jspecify.annotations.NullMarked;
