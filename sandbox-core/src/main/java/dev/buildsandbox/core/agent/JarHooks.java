package dev.buildsandbox.core.agent;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * The methods of the JDK through which a program can learn something about a jar. jar_watch.c has
 * their classes patched.
 */
final class JarHooks {
  private static final Map<String, List<Hook>> BY_CLASS = new HashMap<>();
  private static final Set<Class<?>> OWNERS = new HashSet<>();
  private static final String SOURCE = "0.res.zsrc";

  private JarHooks() {}

  /** Takes the file that lists the jars, and returns the classes to patch. */
  static Class<?>[] prepare(String list) throws IOException, ReflectiveOperationException {
    JarUses.prepare(list);
    Class<?> source = Class.forName("java.util.zip.ZipFile$Source");
    add(source, "<init>", "opening", "1.attrs");
    add(source, "initCEN", "opened", "0", "0.key.attrs");
    add(ZipFile.class, "getEntry", "lookingUp", SOURCE, "1");
    add(ZipFile.class, "getInputStream", "lookingUp", SOURCE, "1.name");
    add(
        ZipFile.class,
        "entries jarEntries stream jarStream entryNameStream size",
        "listing",
        SOURCE);
    add(ZipFile.class, "getComment", "usingWhole", SOURCE);
    add(ZipEntry.class, "getSize getCrc getCompressedSize", "measuringEntry", "0.name");
    add(Manifest.class, "read", "parsingManifest", "0.attr", "2");
    add(
        Package.class,
        "getSpecificationTitle getSpecificationVersion getSpecificationVendor getImplementationTitle getImplementationVersion getImplementationVendor isCompatibleWith toString",
        "askingPackage",
        "0");
    add(File.class, "length", "measuringFile", "0.path");
    add(Class.forName("sun.nio.fs.UnixFileAttributes"), "size", "measuring", "0.st_size");
    return OWNERS.toArray(new Class<?>[0]);
  }

  /** Null for a class that has no hooks. Its name has slashes, as in a class file. */
  static byte @Nullable [] patch(String type, byte[] classFile) throws IOException {
    List<Hook> hooks = BY_CLASS.get(type);
    return hooks == null ? null : ClassPatch.apply(classFile, hooks);
  }

  /** Called once all classes are patched. */
  static void begin() {
    JarUses.begin();
  }

  /** Called if a class could not be patched, at the start or later. */
  static void giveUp() {
    JarUses.giveUp();
  }

  private static void add(Class<?> owner, String methods, String listener, String... arguments)
      throws ReflectiveOperationException {
    String name = owner.getName().replace('.', '/');
    List<Hook> hooks = BY_CLASS.getOrDefault(name, new ArrayList<>());
    BY_CLASS.put(name, hooks);
    OWNERS.add(owner);
    for (String method : methods.split(" ", -1)) {
      hooks.add(Hook.of(owner, method, listener, arguments));
    }
  }
}
