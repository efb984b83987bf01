package dev.buildsandbox.maven.project;

import org.apache.maven.execution.MavenSession;
import org.codehaus.plexus.component.repository.exception.ComponentLookupException;

/** Maven's own services. Injecting them would make every action pay for all of them. */
public final class Components {
  private Components() {}

  @SuppressWarnings("deprecation") // Maven 3.8 to 4 have no other way to a look-up on demand.
  public static <T> T get(MavenSession session, Class<T> role) {
    try {
      return session.getContainer().lookup(role);
    } catch (ComponentLookupException e) {
      throw new IllegalStateException("Maven lacks " + role.getName(), e);
    }
  }
}
