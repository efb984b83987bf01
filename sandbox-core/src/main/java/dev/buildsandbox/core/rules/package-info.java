/**
 * One file for each guess that lets a result be used more widely than its trace alone would allow.
 */
@NullMarked
package dev.buildsandbox.core.rules;

import org.jspecify.annotations.NullMarked;
