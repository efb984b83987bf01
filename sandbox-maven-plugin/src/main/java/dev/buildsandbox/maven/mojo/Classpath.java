package dev.buildsandbox.maven.mojo;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code <classpath/>} among the arguments. Maven finds this class by its name and package. */
public class Classpath {
  private @Nullable List<String> selected;

  /** Called for each {@code <dependency>group:artifact</dependency>}. */
  public void setDependency(String dependency) {
    if (selected == null) {
      selected = new ArrayList<>();
    }
    selected.add(dependency);
  }

  public void setDependencies(Collection<String> dependencies) {
    selected = new ArrayList<>(dependencies);
  }

  @Nullable List<String> selected() {
    return selected;
  }
}
