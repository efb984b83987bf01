package dev.buildsandbox.core.env;

import java.util.Arrays;

/** Every setting with a fixed name. */
public enum Setting {
  ENABLED("enabled", "true"),
  HOME("home", "~/.m2/sandbox"),
  WORKSPACE("workspace", ""),
  ISOLATION("isolation", "auto"),
  STAGING("staging", "copy"),
  OBSERVE("observe", "true"),
  OBSERVE_FILES("observe.files", "true"),
  OBSERVE_RUNTIMES("observe.runtimes", "true"),
  SHOW_VALUES("showValues", ""),
  SKIP("skip", "false"),
  FORCE("force", "false"),
  RECHECK("recheck", "false"),
  KEEP("keep", "false"),
  REPORT("report", "false"),
  RECEIPTS("receipts", "true"),
  STORE_IN_BACKGROUND("storeInBackground", "true"),
  ACTION("action", ""),
  ADOPT("adopt", "false"),
  ADOPT_CACHE("adopt.cache", "false"),
  ADOPT_FORKS("adopt.forks", "false"),
  ADOPT_TESTS("adopt.tests", "false"),
  ADOPT_MOJOS("adopt.mojos", "false"),
  ADOPT_INCLUDE("adopt.include", ""),
  ADOPT_EXCLUDE("adopt.exclude", ""),
  TOOL_CACHES("toolCaches", ""),
  PER_RUN("perRun", "true"),
  PER_RUN_ADD("perRun.add", ""),
  PER_RUN_REMOVE("perRun.remove", ""),
  NETWORK("network", ""),
  WHOLE_JARS("wholeJars", ""),
  IGNORE_FILES("ignore.files", ""),
  IGNORE_KEYS("ignore.keys", ""),
  IGNORE_PROPERTIES("ignore.properties", ""),
  IGNORE_VARIABLES("ignore.variables", ""),
  IGNORE_ADDRESSES("ignore.addresses", ""),
  AGAINST("against", ""),
  COMMAND("command", ""),
  CACHE_MAX_SIZE("cache.maxSize", "10GB"),
  GC_VERIFY("gc.verify", "false"),
  IMAGE_MAX_SIZE("image.maxSize", "32GB"),
  IMAGE_MAX_ENTRIES("image.maxEntries", "2000000"),
  REMOTE_CACHE("remote.cache", ""),
  REMOTE_EXECUTOR("remote.executor", ""),
  REMOTE_UPLOAD("remote.upload", "false"),
  REMOTE_INSTANCE("remote.instance", ""),
  REMOTE_SERVER_ID("remote.serverId", ""),
  REMOTE_CA_CERTIFICATE("remote.caCertificate", ""),
  REMOTE_TIMEOUT("remote.timeout", "20"),
  CHECK_FORBIDDEN_VARIABLES("check.forbiddenVariables", ""),
  CHECK_MINIMUM_ISOLATION("check.minimumIsolation", "none"),
  CHECK_REQUIRE_DECLARED("check.requireDeclared", "false"),
  CHECK_REQUIRE_OBSERVED_FILES("check.requireObservedFiles", "false"),
  CHECK_FAIL_ON_MISSED("check.failOnMissed", "false"),
  CHECK_FAIL_ON_RECHECK_DIFFERENCE("check.failOnRecheckDifference", "false");

  private final String key;
  private final String defaultValue;

  Setting(String name, String defaultValue) {
    this.key = Settings.PREFIX + name;
    this.defaultValue = defaultValue;
  }

  /** Whether the name is that of a setting, and not just one that starts like them. */
  public static boolean isKey(String name) {
    return name.startsWith(Settings.ENV_PREFIX)
        || name.startsWith(Settings.PLATFORM_PREFIX)
        || Arrays.stream(values()).anyMatch(setting -> setting.key.equals(name));
  }

  public String key() {
    return key;
  }

  public String defaultValue() {
    return defaultValue;
  }

  /** {@code sandbox.cache.maxSize} is {@code MAVEN_SANDBOX_CACHE_MAX_SIZE}. */
  public String variable() {
    return Settings.VARIABLE_PREFIX + name();
  }
}
