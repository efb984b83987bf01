/**
 * Which files are a step's own, and who may change what among declared outputs. It changes none of
 * them.
 */
@NullMarked
package dev.buildsandbox.core.ownership;

import org.jspecify.annotations.NullMarked;
