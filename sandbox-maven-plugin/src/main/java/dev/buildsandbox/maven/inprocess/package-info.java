/** Makes steps of the compiler's calls and of some whole Mojos, which run inside Maven. */
@NullMarked
package dev.buildsandbox.maven.inprocess;

import org.jspecify.annotations.NullMarked;
