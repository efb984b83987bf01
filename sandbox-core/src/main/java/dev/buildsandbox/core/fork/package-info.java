/**
 * Makes steps of the processes that other plugins start. Such a plugin is called the process's
 * starter here.
 */
@NullMarked
package dev.buildsandbox.core.fork;

import org.jspecify.annotations.NullMarked;
