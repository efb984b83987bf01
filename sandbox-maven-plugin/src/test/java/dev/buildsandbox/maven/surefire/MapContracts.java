package dev.buildsandbox.maven.surefire;

import com.google.common.collect.testing.MapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.lang.reflect.Field;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import junit.framework.TestFailure;
import junit.framework.TestResult;

/**
 * Runs Guava's suite for maps on one of this JVM's own, and prints what failed. The JDK's maps fail
 * some of those tests themselves.
 */
final class MapContracts {
  private MapContracts() {}

  public static void main(String[] arguments) throws ReflectiveOperationException {
    Map<String, String> map = named(arguments[0]);
    Map<String, String> saved = new HashMap<>(map);
    junit.framework.Test suite =
        MapTestSuiteBuilder.using(
                new TestStringMapGenerator() {
                  @Override
                  protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                    map.clear();
                    for (Map.Entry<String, String> entry : entries) {
                      map.put(entry.getKey(), entry.getValue());
                    }
                    return map;
                  }
                })
            .named(arguments[0])
            .withFeatures(
                MapFeature.GENERAL_PURPOSE,
                MapFeature.ALLOWS_ANY_NULL_QUERIES,
                CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                CollectionSize.ANY)
            .createTestSuite();
    TestResult result = new TestResult();
    suite.run(result);
    map.clear();
    map.putAll(saved);
    System.out.println(result.runCount() - result.errorCount() - result.failureCount());
    Collections.list(result.errors()).stream()
        .map(MapContracts::describe)
        .sorted()
        .forEach(System.out::println);
    Collections.list(result.failures()).stream()
        .map(MapContracts::describe)
        .sorted()
        .forEach(System.out::println);
  }

  /** The variables and their table are reached as test libraries reach them. */
  @SuppressWarnings("unchecked")
  static Map<String, String> named(String name) throws ReflectiveOperationException {
    return (Map<String, String>)
        switch (name) {
          case "variables" -> read(System.getenv().getClass(), "m", System.getenv());
          case "table" ->
              read(Class.forName("java.lang.ProcessEnvironment"), "theEnvironment", null);
          default -> System.getProperties();
        };
  }

  private static Object read(Class<?> type, String name, Object owner)
      throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  private static String describe(TestFailure failure) {
    return failure.failedTest() + " " + failure.thrownException().getClass().getName();
  }
}
