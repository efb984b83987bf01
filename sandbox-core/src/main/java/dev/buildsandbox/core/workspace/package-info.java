/** Internal. Stages inputs, collects outputs, publishes them, and knows who owns them. */
@NullMarked
package dev.buildsandbox.core.workspace;

import org.jspecify.annotations.NullMarked;
