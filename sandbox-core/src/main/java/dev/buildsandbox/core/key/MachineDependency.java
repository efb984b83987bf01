package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Words;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Something about the machine, its network or the place of the checkout that a result rests on. */
public sealed interface MachineDependency extends Dependency {
  /** Where one of the {@link RelocatableRoots} lies, which an output holds. */
  record RootPath(String name) implements MachineDependency, OfValue {
    static final String KIND = "${pathOf}";
    private static final String IN_REASONS = "path of the ";
    static final String PREFIX = KIND + "/";

    public static RootPath of(String root) {
      return new RootPath(PREFIX + root);
    }

    @Override
    public State stateIn(World world) {
      Path path = world.roots().all().get(name.substring(PREFIX.length()));
      return path == null ? FileState.ABSENT : new State.Value(path.toString());
    }

    @Override
    public Reason whenChanged(State before, State after) {
      String root = name.substring(PREFIX.length());
      return new Reason(Reason.Kind.SETTINGS_CHANGED, IN_REASONS + root)
          .worded(RelocatableRoots.whenMoved(root));
    }

    /**
     * Adds the file that holds the path, if the reason is about one and the outline of the earlier
     * result names that file.
     */
    public static Reason withHolder(Reason reason, Map<String, String> outline) {
      String holder =
          reason.kind() == Reason.Kind.SETTINGS_CHANGED
              ? outline.get(reason.name().replace(IN_REASONS, PREFIX))
              : null;
      return holder == null
          ? reason
          : reason.worded(
              RelocatableRoots.whenMoved(reason.name().substring(IN_REASONS.length()), holder));
    }
  }

  /** Whether a port of this machine has a server. One that has none is like an absent file. */
  record Port(String name) implements MachineDependency, BeyondFiles {
    static final String KIND = "${port}";

    public static Port of(int number) {
      return new Port(KIND + "/" + number);
    }

    public static State stateOf(boolean isTaken) {
      return isTaken ? new FileState(FileState.Type.SPECIAL, "") : FileState.ABSENT;
    }

    @Override
    public State stateIn(World world) {

      int number = number().matches("\\d{1,5}") ? Integer.parseInt(number()) : 0;
      return stateOf(number > 0 && number <= 0xffff && world.ports().isTaken(number));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(
          after.isAbsent() ? Reason.Kind.PORT_FREED : Reason.Kind.PORT_TAKEN, number());
    }

    private String number() {
      return name.substring(name.indexOf('/') + 1);
    }
  }

  /** What a host name resolves to. */
  record Addresses(String name) implements MachineDependency, BeyondFiles, OfValue {
    static final String KIND = "${addressesOf}";
    private static final String HOST = "[\\w.-]{1,253}";

    /** Empty for a text that is no host name. */
    public static Optional<Dependency> of(String host) {
      return host.matches(HOST) ? Optional.of(new Addresses(KIND + "/" + host)) : Optional.empty();
    }

    @Override
    public State stateIn(World world) {

      State answer = host().matches(HOST) ? HostNames.addressesOf(host()) : FileState.ABSENT;
      return !answer.isAbsent() && world.files().rules().ignoreAddressesOf(host())
          ? new State.Value(World.IGNORED)
          : answer;
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return before.isAbsent() || after.isAbsent()
          ? new Reason(Reason.Kind.MACHINE_CHANGED, "whether the name " + host() + " resolves")
          : new Reason(Reason.Kind.ADDRESSES_CHANGED, host());
    }

    private String host() {
      return name.substring(name.indexOf('/') + 1);
    }
  }

  /** A {@link MachineFact}. */
  record OfMachine(String name) implements MachineDependency, BeyondFiles, OfValue {
    static final String KIND = "${machine}";

    public static OfMachine of(MachineFact fact) {
      return new OfMachine(KIND + "/" + Words.label(fact));
    }

    @Override
    public State stateIn(World world) {

      return fact()
          .<State>map(known -> new State.Value(known.valueIn(world)))
          .orElse(FileState.ABSENT);
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(
          Reason.Kind.MACHINE_CHANGED, fact().map(known -> known.wording).orElse(name));
    }

    private Optional<MachineFact> fact() {
      return Stream.of(MachineFact.values()).filter(fact -> of(fact).name.equals(name)).findFirst();
    }
  }
}
