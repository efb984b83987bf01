/** Internal. Files that survive crashes, other processes and later releases. */
@NullMarked
package dev.buildsandbox.core.storage;

import org.jspecify.annotations.NullMarked;
