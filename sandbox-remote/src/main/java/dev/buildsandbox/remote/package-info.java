/** Clients of Bazel's HTTP cache protocol, and of the Remote Execution API v2. */
@NullMarked
package dev.buildsandbox.remote;

import org.jspecify.annotations.NullMarked;
