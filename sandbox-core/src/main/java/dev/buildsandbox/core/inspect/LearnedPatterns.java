package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Layout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Turns many names into a few directories and globs. */
final class LearnedPatterns {

  private static final int MAX_PER_DIRECTORY = 8;
  private static final int MAX_SINGLE_OUTPUTS = 3;

  private final FileUse use;
  private final Layout layout;
  private final Set<String> named;

  /**
   * @param named the paths that the command's arguments name
   */
  LearnedPatterns(FileUse use, Layout layout, Set<String> named) {
    this.use = use;
    this.layout = layout;
    this.named = named;
  }

  Set<String> named() {
    return named;
  }

  /** Patterns below the directory that cover these files. */
  List<String> inputs(String directory, List<String> files) {
    if (directory.equals(".git")) {
      // Its files have other names after every commit.
      return List.of(directory);
    }
    if (layout.isInBuildDirectory(directory)
        && files.stream().allMatch(file -> file.endsWith(".class"))
        && !isListed(directory)) {
      return classes(files);
    }
    if (named.contains(directory) && !isTooWide(directory) && !isListed(directory)) {
      return ofSearchPath(directory, files);
    }
    boolean mayCollapse = !isTooWide(directory);
    SortedMap<String, List<String>> byChild = new TreeMap<>();
    files.forEach(
        file ->
            byChild
                .computeIfAbsent(childOf(directory, file), child -> new ArrayList<>())
                .add(file));
    boolean listed = use.read().contains(directory);
    List<String> patterns = new ArrayList<>();
    Set<String> covered = new HashSet<>();
    if (listed || byChild.size() > 1) {
      List<String> all = use.untouchedBelow(directory).toList();
      if (mayCollapse && new HashSet<>(files).containsAll(all) && !use.wroteAtOrBelow(directory)) {
        return List.of(directory);
      }
      files.stream()
          .collect(
              Collectors.groupingBy(LearnedPatterns::extensionOf, TreeMap::new, Collectors.toSet()))
          .forEach(
              (extension, ofKind) -> {
                boolean deep =
                    ofKind.stream()
                        .anyMatch(file -> !RelativePaths.parentOf(file).equals(directory));
                if (!extension.isEmpty()
                    && (mayCollapse || !deep)
                    && ofKind.size() >= (listed && mayCollapse ? 1 : 3)
                    && all.stream()
                        .filter(
                            file ->
                                extensionOf(file).equals(extension)
                                    && (deep || RelativePaths.parentOf(file).equals(directory)))
                        .allMatch(ofKind::contains)) {
                  patterns.add(RelativePaths.join(directory, (deep ? "**/*" : "*") + extension));
                  covered.addAll(ofKind);
                }
              });
    }
    byChild.forEach(
        (child, below) -> {
          below.removeAll(covered);
          if (!below.isEmpty()) {
            patterns.addAll(below.contains(child) ? List.of(child) : inputs(child, below));
          }
        });
    return mayCollapse && patterns.size() > MAX_PER_DIRECTORY ? List.of(directory) : patterns;
  }

  private boolean isListed(String directory) {
    return use.read().contains(directory)
        || use.readBelow(directory).stream().anyMatch(use::isDirectory);
  }

  /** Whatever is imported next will lie there too, and be of a kind that was read. */
  private static List<String> ofSearchPath(String directory, List<String> files) {
    return files.stream()
        .map(file -> extensionOf(file).isEmpty() ? file : directory + "/**/*" + extensionOf(file))
        .distinct()
        .toList();
  }

  /** Each package as a whole, unless the classes of what the command generates will join it. */
  private List<String> classes(List<String> files) {
    Set<String> generated =
        use.written().stream()
            .filter(name -> name.endsWith(".java"))
            .map(name -> lastNameOf(RelativePaths.parentOf(name)))
            .collect(Collectors.toSet());
    return files.stream()
        .map(
            file -> {
              String directory = RelativePaths.parentOf(file);
              return generated.contains(lastNameOf(directory))
                      || isTooWide(RelativePaths.parentOf(directory))
                  ? file
                  : directory + "/*.class";
            })
        .distinct()
        .toList();
  }

  private static String lastNameOf(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** A directory that was there before gets a trailing slash: the command may count on it. */
  SortedSet<String> outputs() {
    SortedMap<String, List<String>> byHolder = new TreeMap<>();
    Map<String, String> holders = new HashMap<>();
    Map<String, Boolean> hasOthers = new HashMap<>();
    Predicate<String> isShared =
        directory ->
            hasOthers.computeIfAbsent(
                directory, key -> use.untouchedBelow(key).iterator().hasNext());
    use.written()
        .forEach(
            name ->
                byHolder
                    .computeIfAbsent(
                        holders.computeIfAbsent(
                            RelativePaths.parentOf(name), parent -> holderOf(parent, isShared)),
                        holder -> new ArrayList<>())
                    .add(name));
    SortedSet<String> outputs = new TreeSet<>();
    byHolder.forEach(
        (holder, files) -> {
          boolean shared = use.isDirectory(holder) && (isTooWide(holder) || isShared.test(holder));
          if (shared && files.size() <= MAX_SINGLE_OUTPUTS && !named.contains(holder)) {
            outputs.addAll(files);
          } else {
            outputs.add(use.isDirectory(holder) ? holder + "/" : holder);
          }
        });
    Set<String> all =
        outputs.stream().map(output -> output.replaceFirst("/$", "")).collect(Collectors.toSet());
    outputs.removeIf(output -> RelativePaths.isBelowAny(output.replaceFirst("/$", ""), all));
    return outputs;
  }

  /** The directory that an argument names, or else the highest with only written files. */
  private String holderOf(String parent, Predicate<String> isShared) {
    String holder = parent;
    for (String directory = holder;
        !isTooWide(directory);
        directory = RelativePaths.parentOf(directory)) {
      if (named.contains(directory)) {
        return directory;
      }
      if (!use.isDirectory(directory) || (use.isDirectory(holder) && !isShared.test(directory))) {
        holder = directory;
      }
    }
    return holder;
  }

  private boolean isTooWide(String directory) {
    return layout.buildDirectory().startsWith(layout.workspace().resolve(directory))
        || RelativePaths.isAtOrBelow(layout.nameOf(layout.module()), directory);
  }

  private static String childOf(String directory, String file) {
    int slash = file.indexOf('/', directory.isEmpty() ? 0 : directory.length() + 1);
    return slash < 0 ? file : file.substring(0, slash);
  }

  private static String extensionOf(String file) {
    return file.lastIndexOf('.') > file.lastIndexOf('/') + 1
        ? file.substring(file.lastIndexOf('.'))
        : "";
  }
}
