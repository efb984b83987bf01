/** The optional build extension: adoption before the build, and a summary after it. */
@NullMarked
package dev.buildsandbox.maven.extension;

import org.jspecify.annotations.NullMarked;
