/** Internal. Tells how two runs of one step differ, in their files or in their tests. */
@NullMarked
package dev.buildsandbox.core.compare;

import org.jspecify.annotations.NullMarked;
