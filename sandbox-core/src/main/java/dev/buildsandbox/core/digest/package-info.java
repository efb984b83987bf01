/** Internal. SHA-256 of bytes, files and tagged fields. */
@NullMarked
package dev.buildsandbox.core.digest;

import org.jspecify.annotations.NullMarked;
