/** Internal. How the product speaks to its user. */
@NullMarked
package dev.buildsandbox.core.message;

import org.jspecify.annotations.NullMarked;
