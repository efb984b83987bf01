/** Internal. Which files match, and immutable snapshots of them. */
@NullMarked
package dev.buildsandbox.core.tree;

import org.jspecify.annotations.NullMarked;
