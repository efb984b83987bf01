/** Internal. The isolation levels: how each wraps a command, and which of them work here. */
@NullMarked
package dev.buildsandbox.core.isolation;

import org.jspecify.annotations.NullMarked;
