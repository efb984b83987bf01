/**
 * Reads what the launcher and the observer report of a run. No other package knows their formats.
 */
@NullMarked
package dev.buildsandbox.core.trace;

import org.jspecify.annotations.NullMarked;
