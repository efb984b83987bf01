/** The goals. They translate and delegate. */
@NullMarked
package dev.buildsandbox.maven.mojo;

import org.jspecify.annotations.NullMarked;
