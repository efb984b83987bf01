/** What Maven knows of the build: its modules, classpaths, toolchains and servers. */
@NullMarked
package dev.buildsandbox.maven.project;

import org.jspecify.annotations.NullMarked;
