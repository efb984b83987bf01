package dev.buildsandbox.core.testing;

import dev.buildsandbox.core.step.Level;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a parameterized test at each level that Linux has. */
@Retention(RetentionPolicy.RUNTIME)
@EnumSource(value = Level.class, names = "SEATBELT", mode = EnumSource.Mode.EXCLUDE)
public @interface LinuxLevels {}
