/** Internal. Calls the steps of an action in order. */
@NullMarked
package dev.buildsandbox.core.engine;

import org.jspecify.annotations.NullMarked;
