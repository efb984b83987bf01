/** What a result depends on: keys, the rules that widen them, and the reasons why two differ. */
@NullMarked
package dev.buildsandbox.core.key;

import org.jspecify.annotations.NullMarked;
