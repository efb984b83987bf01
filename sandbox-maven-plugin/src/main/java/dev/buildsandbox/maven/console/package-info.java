/** What users see in Maven's log. */
@NullMarked
package dev.buildsandbox.maven.console;

import org.jspecify.annotations.NullMarked;
