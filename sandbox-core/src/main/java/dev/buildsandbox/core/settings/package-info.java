/** Internal. The settings, their sources and their order. */
@NullMarked
package dev.buildsandbox.core.settings;

import org.jspecify.annotations.NullMarked;
