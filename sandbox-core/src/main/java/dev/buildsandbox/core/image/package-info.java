/** Internal. Base images: fetching, unpacking and keeping them. */
@NullMarked
package dev.buildsandbox.core.image;

import org.jspecify.annotations.NullMarked;
