/** The work of running a program: here, in the background or on a remote worker. */
@NullMarked
package dev.buildsandbox.core.command;

import org.jspecify.annotations.NullMarked;
