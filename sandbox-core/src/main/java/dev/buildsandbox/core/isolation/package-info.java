/** One class for each level of isolation, which probes it and starts a command in it. */
@NullMarked
package dev.buildsandbox.core.isolation;

import org.jspecify.annotations.NullMarked;
