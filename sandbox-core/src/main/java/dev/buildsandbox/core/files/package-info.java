/**
 * Reads files: patterns, snapshots, digests, and the one {@code Disk} that a check reads through.
 */
@NullMarked
package dev.buildsandbox.core.files;

import org.jspecify.annotations.NullMarked;
