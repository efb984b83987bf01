/** Internal. Bases, rules and value sources give a logical environment. */
@NullMarked
package dev.buildsandbox.core.env;

import org.jspecify.annotations.NullMarked;
