package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;

import org.apache.maven.execution.MavenSession;
import org.codehaus.plexus.PlexusContainer;
import org.codehaus.plexus.component.repository.exception.ComponentLookupException;

/** Maven's own services. Injecting them would make every step pay for all of them. */
public final class Components {
  private Components() {}

  /** Each way into the plugin calls this first, because Maven 4's session has no container. */
  public static void provide(MavenSession session, PlexusContainer container) {
    new BuildState(session).shared(PlexusContainer.class, container);
  }

  public static <T> T get(MavenSession session, Class<T> role) {
    PlexusContainer container = requireNonNull(new BuildState(session).find(PlexusContainer.class));
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    // The container offers only what this class loader can see, and that of an extension sees few.
    thread.setContextClassLoader(container.getContainerRealm());
    try {
      return container.lookup(role);
    } catch (ComponentLookupException e) {
      throw new IllegalStateException("Maven lacks " + role.getName(), e);
    } finally {
      thread.setContextClassLoader(usual);
    }
  }
}
