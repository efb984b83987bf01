/** Internal. Turns the observer's ledger into consumed variables and tools. */
@NullMarked
package dev.buildsandbox.core.observe;

import org.jspecify.annotations.NullMarked;
