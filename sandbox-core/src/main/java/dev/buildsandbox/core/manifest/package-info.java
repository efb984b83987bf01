/** Internal. The manifest's JSON format, both ways. The format is public; these classes are not. */
@NullMarked
package dev.buildsandbox.core.manifest;

import org.jspecify.annotations.NullMarked;
