/** Wording, digests, locks, and files that are written safely. */
@NullMarked
package dev.buildsandbox.core.base;

import org.jspecify.annotations.NullMarked;
