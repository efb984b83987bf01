/** Finds an earlier result: in this checkout, the local cache, or a shared one. */
@NullMarked
package dev.buildsandbox.core.cache;

import org.jspecify.annotations.NullMarked;
