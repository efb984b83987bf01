/** The forms in which the releases of Surefire and their JVMs talk to each other. */
@NullMarked
package dev.buildsandbox.maven.surefire.dialect;

import org.jspecify.annotations.NullMarked;
