/**
 * All that the plugin knows of tests: the JVMs of Surefire and Failsafe, and the rules for them.
 */
@NullMarked
package dev.buildsandbox.maven.surefire;

import org.jspecify.annotations.NullMarked;
