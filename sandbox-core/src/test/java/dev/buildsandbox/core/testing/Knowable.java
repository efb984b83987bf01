package dev.buildsandbox.core.testing;

/**
 * Each thing that a test can learn. It is good, fine or bad, and the expression tells which. A test
 * fails for a bad one.
 */
public enum Knowable {
  CLASS("Class.forName(\"Own\").getMethod(\"get\").invoke(null)"),
  SIBLING_CLASS("Class.forName(\"Shared\").getMethod(\"get\").invoke(null)"),
  RESOURCE("new String(ClassLoader.getSystemResourceAsStream(\"word\").readAllBytes())"),
  MISSING_RESOURCE("ClassLoader.getSystemResource(\"deep/in/bad\") == null ? \"good\" : \"bad\""),
  FILE_OUTSIDE("Files.readString(Path.of(System.getProperty(\"outside\"), \"word\"))"),
  GENERATED_PATH("Files.readString(Path.of(Files.readString(Path.of(\"target/where\"))))"),
  LISTING("new java.io.File(\"names\").list()[0]"),
  FILE_OF_A_CHILD(
      "new String(new ProcessBuilder(\"cat\", \"child\").start().getInputStream().readAllBytes())"),
  LITTER(
      "!Files.readString(Path.of(\"litter\")).equals(\"fine\") || new java.io.File(\"target/left\").createNewFile() ? \"good\" : \"bad\""),
  LOG(
      "Files.writeString(Path.of(\"target/test.log\"), \"line\", StandardOpenOption.CREATE, StandardOpenOption.APPEND) == null ? null : Files.readString(Path.of(\"left\"))"),
  LENGTH_OF_A_LOG(
      "Files.readString(Path.of(\"left\")) + new java.io.File(\"../base/target/test.log\").length()"),
  OVERWRITTEN_FILE(
      "Files.writeString(new java.io.File(\"target/report\").getCanonicalFile().toPath(), Files.readString(Path.of(\"left\"))) == null ? null : Files.readString(Path.of(\"target/report\"))"),
  RANDOM_FILE(
      "Files.createTempFile(Path.of(\"target\"), \"id\", \"\") == null ? null : Files.readString(Path.of(\"left\"))"),
  MODE(
      "Map.of(\"rw-r--r--\", \"good\", \"rw-r-----\", \"fine\").getOrDefault(PosixFilePermissions.toString(Files.getPosixFilePermissions(Path.of(\"guarded\"))), \"bad\")"),
  MODE_OUTSIDE(
      "Map.of(\"rw-------\", \"good\", \"rw-rw-r--\", \"fine\").getOrDefault(PosixFilePermissions.toString(Files.getPosixFilePermissions(Path.of(System.getProperty(\"outside\"), \"key\"))), \"bad\")"),
  PROPERTY("System.getProperty(\"word\")"),
  COPIED_PROPERTY("new HashMap<>(System.getProperties()).get(\"copied\")"),
  TOOL_OPTION("System.getProperty(\"tool.word\")"),
  SECRET_PROPERTY(
      "Map.of(\"password\", \"good\", \"db\", \"fine\").getOrDefault(System.getProperty(\"db.password\"), \"bad\")"),
  VARIABLE("System.getenv(\"WORD\")"),
  SECRET_VARIABLE("System.getenv(\"API_TOKEN\").substring(\"Planted-\".length())"),
  PER_RUN_VARIABLE("System.getenv(\"BUILD_NUMBER\")"),
  DERIVED_VARIABLE(
      "new HashMap<>(System.getenv()).get(\"ff.new.cart\".replace('.', '_').toUpperCase())"),
  NEW_VARIABLE("System.getenv().getOrDefault(\"NEW_WORD\", \"good\")"),
  NAME_OF_A_VARIABLE(
      "System.getenv().keySet().stream().filter(name -> name.startsWith(\"IS_\")).findAny().orElse(\"IS_good\").substring(3)"),
  NAME_OF_A_PROPERTY(
      "System.getProperties().stringPropertyNames().stream().filter(name -> name.startsWith(\"is.\")).findAny().orElse(\"is.good\").substring(3)"),
  SEARCH_PATH("System.getenv(\"PATH\").replaceAll(\".*/\", \"\")"),
  USER(
      "Map.of(\"root\", \"good\", \"nobody\", \"fine\").getOrDefault(System.getProperty(\"user.name\"), \"bad\")"),
  PRIVILEGE("Files.isWritable(Path.of(\"read-only\")) ? \"good\" : \"fine\""),
  PROCESSORS("Runtime.getRuntime().availableProcessors() > 1 ? \"good\" : \"bad\""),
  PROCESSORS_BY_SIBLING("Class.forName(\"Cores\").getMethod(\"get\").invoke(null)"),
  PROCESSORS_BY_CHILD(
      "new ProcessBuilder(\"nproc\").start().getInputStream().read() == '1' ? \"bad\" : \"good\""),
  UMASK(
      "new String(new ProcessBuilder(\"sh\", \"-c\", \"umask\").start().getInputStream().readAllBytes()).contains(\"022\") ? \"good\" : \"bad\""),
  HOST_NAME("InetAddress.getLocalHost().getHostName().endsWith(\"2\") ? \"good\" : \"bad\""),
  OPEN_FILES(
      "((com.sun.management.UnixOperatingSystemMXBean) java.lang.management.ManagementFactory.getOperatingSystemMXBean()).getMaxFileDescriptorCount() > 1000 ? \"good\" : \"bad\""),
  SERVER("Ports.ask(Integer.getInteger(\"port\"))"),
  FREE_PORT("Ports.take(Integer.getInteger(\"port\"))");

  final String expression;

  Knowable(String expression) {
    this.expression = expression;
  }
}
