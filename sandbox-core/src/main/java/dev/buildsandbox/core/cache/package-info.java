/** Internal. Blobs and results on disk. */
@NullMarked
package dev.buildsandbox.core.cache;

import org.jspecify.annotations.NullMarked;
