/** Internal. Works out all that is known of an action before it runs. */
@NullMarked
package dev.buildsandbox.core.plan;

import org.jspecify.annotations.NullMarked;
