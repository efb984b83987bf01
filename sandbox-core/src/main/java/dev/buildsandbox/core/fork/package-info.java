/** Makes steps of the processes that other code in this JVM starts. */
@NullMarked
package dev.buildsandbox.core.fork;

import org.jspecify.annotations.NullMarked;
