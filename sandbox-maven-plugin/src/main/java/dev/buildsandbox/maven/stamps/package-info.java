/**
 * Values that differ in every build and decide nothing, such as a commit id. The user can have
 * tests ignore them.
 */
@NullMarked
package dev.buildsandbox.maven.stamps;

import org.jspecify.annotations.NullMarked;
