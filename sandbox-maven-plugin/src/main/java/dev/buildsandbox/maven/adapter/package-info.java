/** Says how the processes of another plugin are run and keyed. */
@NullMarked
package dev.buildsandbox.maven.adapter;

import org.jspecify.annotations.NullMarked;
