/** Makes steps of the processes that other plugins start. */
@NullMarked
package dev.buildsandbox.maven.fork;

import org.jspecify.annotations.NullMarked;
