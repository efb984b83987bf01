/**
 * Runs one step: plans it, looks for a result, has its work done, and publishes what came of it.
 */
@NullMarked
package dev.buildsandbox.core.engine;

import org.jspecify.annotations.NullMarked;
