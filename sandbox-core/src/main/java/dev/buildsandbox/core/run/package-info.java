/**
 * The two things that the engine knows of a step, its {@code Work} and its {@code OutputPolicy},
 * and how they meet in one run.
 */
@NullMarked
package dev.buildsandbox.core.run;

import org.jspecify.annotations.NullMarked;
