/** What the engine asks of a remote cache or executor. The module sandbox-remote answers it. */
@NullMarked
package dev.buildsandbox.core.remote;

import org.jspecify.annotations.NullMarked;
