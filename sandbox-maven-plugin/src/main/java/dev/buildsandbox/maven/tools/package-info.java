/** Adapts the tools that work on a module's Java sources and classes. */
@NullMarked
package dev.buildsandbox.maven.tools;

import org.jspecify.annotations.NullMarked;
