/** Work that runs on a thread of this JVM, under the tracer. */
@NullMarked
package dev.buildsandbox.core.thread;

import org.jspecify.annotations.NullMarked;
