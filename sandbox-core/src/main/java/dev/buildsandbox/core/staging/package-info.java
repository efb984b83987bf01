/** Where a declared step's files are while its command runs, and what it left there. */
@NullMarked
package dev.buildsandbox.core.staging;

import org.jspecify.annotations.NullMarked;
