/** Carries out in the workspace what the rule for outputs has decided. */
@NullMarked
package dev.buildsandbox.core.editor;

import org.jspecify.annotations.NullMarked;
