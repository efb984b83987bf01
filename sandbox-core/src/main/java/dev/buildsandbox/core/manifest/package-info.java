/** The manifest: what a step was, and what came of it. */
@NullMarked
package dev.buildsandbox.core.manifest;

import org.jspecify.annotations.NullMarked;
