/** Where a declared action's files are while its command runs, and what it left there. */
@NullMarked
package dev.buildsandbox.core.staging;

import org.jspecify.annotations.NullMarked;
