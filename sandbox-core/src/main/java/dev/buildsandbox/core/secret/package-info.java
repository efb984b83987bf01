/** Internal. Keeps the values of secret variables out of logs and outputs. */
@NullMarked
package dev.buildsandbox.core.secret;

import org.jspecify.annotations.NullMarked;
