package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.trace.BlindSpot;
import dev.buildsandbox.core.trace.LeftoverProcesses;
import dev.buildsandbox.core.trace.OutsideContact;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Why a step's result is not kept, or not stored. */
public sealed interface NotCached {
  /** The cause in words, as the manifest gives it. */
  String describe();

  /** The same, with what the user can do if that does not go without saying. */
  default String withFix() {
    return describe();
  }

  default Reason asReason() {
    return new Reason(Reason.Kind.NOT_CACHEABLE, describe());
  }

  /** The step's own parameters keep it out of the cache. */
  enum Configured implements NotCached {
    DISABLED("sandbox.enabled is false", "sandbox.enabled is false"),
    SWITCHED_OFF("cache is false", "it has <cache>false</cache>"),
    EXCLUDED("sandbox.adopt.exclude names it", "sandbox.adopt.exclude names it"),
    NO_INPUTS("no inputs", "no inputs; add <inputs>, or <cache>true</cache> if it has none"),
    NO_OUTPUTS("no outputs", "no outputs; add <outputs>, or <cache>true</cache> if it is a check"),
    NO_DECLARATIONS(
        "no inputs or outputs",
        "no inputs or outputs; add <cache>true</cache> to cache it by what it uses"),
    OUTPUT_NOT_CAPTURED("it has <async> or <inheritIo>", "it has <async> or <inheritIo>");

    private final String inManifest;
    private final String inLog;

    Configured(String inManifest, String inLog) {
      this.inManifest = inManifest;
      this.inLog = inLog;
    }

    @Override
    public String describe() {
      return inManifest;
    }

    @Override
    public String withFix() {
      return inLog;
    }

    @Override
    public Reason asReason() {
      return NotCached.super.asReason().worded("not cached: " + inLog);
    }
  }

  /** Something went wrong that has no name or path to it. */
  enum Mishap implements NotCached {
    HOME_UNUSABLE("sandbox.home is unusable"),
    HOME_NOT_WRITTEN("sandbox.home could not be written"),
    WRITE_CUT_SHORT(
        "observation cut one of its writes short, which it may not have noticed (<observe>false</observe> switches that off)"),
    SAW_OTHER_PROCESS("it looked at a process that it did not start"),
    REMOVED_WORKSPACE("it tried to remove the workspace"),
    USED_TOO_MANY_OTHER_PATHS(
        "it used more than the limit of 100,000 paths besides its declared inputs"),
    USED_TOO_MANY_PATHS("it used more than the limit of 100,000 paths without declaring them"),
    WROTE_TOO_MANY_PATHS("it wrote more than the limit of 100,000 paths without declaring them");

    private final String wording;

    Mishap(String wording) {
      this.wording = wording;
    }

    @Override
    public String describe() {
      return wording;
    }
  }

  /** What a step can do to a file that a cache cannot do again. */
  enum FileUse {
    NOT_REMOVED("it could not remove %s"),
    RESERVED("it wrote %s, which cannot be an output"),
    NAME_IS_NO_TEXT("it wrote %s, whose name is no text in this locale"),
    WROTE_TO_SPECIAL("it wrote to %s, which is a device, pipe or socket"),
    LEFT_SPECIAL("it left %s, which is a device, pipe or socket"),
    LEFT_UNREADABLE("it left %s, which its owner cannot read"),
    LEFT_SPECIAL_BIT("it left %s with a setuid, setgid or sticky bit"),
    LEFT_ODD_LINK("it left the link %s, whose target cannot be written again as it is spelt"),
    GAVE_AWAY("it gave %s to another user"),
    OUTPUT_FILE_OUTSIDE("its output goes to %s, which is outside the workspace or gone"),
    READ_ATTRIBUTES_AND_CHANGED(
        "it read the extended attributes of %s, and then changed that file"),
    REPLACED_UNKNOWN(
        "it replaced %s, whose earlier content is not known. A run that starts without that file, as in a fresh clone, is stored");

    private final String wording;

    FileUse(String wording) {
      this.wording = wording;
    }

    public NotCached of(String name) {
      return new OfFile(this, name);
    }
  }

  record OfFile(FileUse use, String name) implements NotCached {
    @Override
    public String describe() {
      return use.wording.replace("%s", name);
    }
  }

  /** The step has no declarations, and nothing can be observed in their place. */
  record NothingObserved(String why) implements NotCached {
    @Override
    public String describe() {
      return "it has no inputs or outputs, and " + why;
    }
  }

  record PartlyObserved(BlindSpot spot) implements NotCached {
    @Override
    public String describe() {
      return spot.describe();
    }
  }

  record UnreadableTrace(String error) implements NotCached {
    @Override
    public String describe() {
      return "what it used could not be looked at: " + error;
    }
  }

  /** The entries are those that {@code sandbox.network} would need. */
  record UsedNetwork(Set<String> addresses, List<String> entries, String furtherAdvice)
      implements NotCached {
    @Override
    public String describe() {
      return "it reached the network or a server (%s). If its result does not depend on what it gets there, put sandbox.network=%s in .mvn/sandbox.properties, with * for a host or port that varies"
              .formatted(Words.some(addresses, 3), String.join(",", entries))
          + (furtherAdvice.isEmpty() ? "" : ". " + furtherAdvice);
    }
  }

  record WroteOutside(Path path) implements NotCached {
    @Override
    public String describe() {
      return "it wrote "
          + path
          + ", which is outside the workspace and its temporary directory. If that is part of the project, set sandbox.workspace to a directory that holds it too. If it is only a tool's own cache, list it in sandbox.toolCaches";
    }
  }

  record MadeContact(OutsideContact contact) implements NotCached {
    @Override
    public String describe() {
      return contact.describe();
    }
  }

  record LeftRunning(LeftoverProcesses processes) implements NotCached {
    @Override
    public String describe() {
      String left =
          "it left "
              + (processes.programs().isEmpty()
                  ? "a process"
                  : Words.some(processes.programs(), 3));
      return processes.goOn()
          ? left + " running, which a cached result could not do"
          : left + " running, which had to be stopped (have the command wait for what it starts)";
    }
  }

  /** The program is empty if the step asked the kernel itself. */
  record AskedAboutTheMoment(String program) implements NotCached {
    @Override
    public String describe() {
      return (program.isEmpty() ? "it asked the kernel a question" : "it ran " + program)
          + ", whose answer depends on the moment, and not on files";
    }
  }

  record OutputHoldsSecret(String path, String secret) implements NotCached {
    @Override
    public String describe() {
      return path + " holds the value of the secret " + secret;
    }
  }

  record PathHoldsSecret(String secret) implements NotCached {
    @Override
    public String describe() {
      return "it used a path that holds the secret " + secret;
    }
  }

  /** The plugin that started the step knows of something that a replay would get wrong. */
  record StarterObjects(String why) implements NotCached {
    @Override
    public String describe() {
      return why;
    }
  }
}
