/** What a build is told from outside: settings, variables and secrets. */
@NullMarked
package dev.buildsandbox.core.env;

import org.jspecify.annotations.NullMarked;
