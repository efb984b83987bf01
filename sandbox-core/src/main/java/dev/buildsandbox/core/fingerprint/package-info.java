/** Internal. Keys, and the typed reasons why two differ. Pure. */
@NullMarked
package dev.buildsandbox.core.fingerprint;

import org.jspecify.annotations.NullMarked;
