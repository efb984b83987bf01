/** Internal. What was declared: immutable, and validated once. */
@NullMarked
package dev.buildsandbox.core.action;

import org.jspecify.annotations.NullMarked;
