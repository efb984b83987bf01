package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.env.LogicalEnvironment;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The part of a {@link Resolution} that takes no longer for many files.
 *
 * @param implied the paths that count as inputs without being listed
 */
public record Preparation(
    Placement placement,
    LogicalEnvironment environment,
    Program program,
    Tools tools,
    List<Path> implied,
    Optional<String> whyFilesUnobserved) {}
