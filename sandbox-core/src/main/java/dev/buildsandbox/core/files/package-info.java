/** Internal. Which files match, and immutable snapshots of them. */
@NullMarked
package dev.buildsandbox.core.files;

import org.jspecify.annotations.NullMarked;
