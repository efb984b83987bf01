/** Makes a step definite: its placement, variables, program, tools and inputs. */
@NullMarked
package dev.buildsandbox.core.resolve;

import org.jspecify.annotations.NullMarked;
