/** The classes that jvm_agent.c puts into an observed JVM. They use only the JDK. */
@NullMarked
package dev.buildsandbox.core.agent;

import org.jspecify.annotations.NullMarked;
