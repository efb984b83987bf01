package dev.buildsandbox.core.agent;

import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/**
 * A call that is put at the start of one of the JDK's methods.
 *
 * @param listener a static method that returns nothing
 * @param locals for each of its arguments, the local variable that it starts from
 * @param fields for each of its arguments, the fields that lead on from there
 */
record Hook(Executable hooked, Method listener, List<Integer> locals, List<List<Field>> fields) {
  /**
   * Looks everything up, so that a JDK with other fields or methods fails here, and not in a test.
   *
   * @param method of several with this name, the one with the most parameters is meant
   * @param arguments each is the number of a local variable and the names of fields, such as {@code
   *     0.key.attrs}
   */
  static Hook of(Class<?> owner, String method, String listener, String... arguments)
      throws ReflectiveOperationException {
    Executable hooked =
        longest(
            method.equals("<init>") ? owner.getDeclaredConstructors() : owner.getDeclaredMethods(),
            method);
    List<Integer> locals = new ArrayList<>();
    List<List<Field>> fields = new ArrayList<>();
    for (String argument : arguments) {
      String[] parts = argument.split("\\.", -1);
      int local = Integer.parseInt(parts[0]);
      Class<?> type = local == 0 ? owner : hooked.getParameterTypes()[local - 1];
      List<Field> way = new ArrayList<>();
      for (int i = 1; i < parts.length; i++) {
        way.add(type.getDeclaredField(parts[i]));
        type = way.get(i - 1).getType();
      }
      locals.add(local);
      fields.add(way);
    }
    return new Hook(
        hooked, (Method) longest(JarUses.class.getDeclaredMethods(), listener), locals, fields);
  }

  static String nameOf(Executable method) {
    return method instanceof Method ? method.getName() : "<init>";
  }

  static String descriptorOf(Executable method) {
    return MethodType.methodType(
            method instanceof Method named ? named.getReturnType() : void.class,
            method.getParameterTypes())
        .toMethodDescriptorString();
  }

  private static Executable longest(Executable[] candidates, String name)
      throws NoSuchMethodException {
    Executable found = null;
    for (Executable candidate : candidates) {
      if (nameOf(candidate).equals(name)
          && (found == null || candidate.getParameterCount() > found.getParameterCount())) {
        found = candidate;
      }
    }
    if (found == null) {
      throw new NoSuchMethodException(name);
    }
    return found;
  }
}
