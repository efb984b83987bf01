/** Unpacks and keeps the base images in which a step can run. */
@NullMarked
package dev.buildsandbox.core.isolation.image;

import org.jspecify.annotations.NullMarked;
