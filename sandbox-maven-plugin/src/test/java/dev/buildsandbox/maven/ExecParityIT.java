package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.COMPILER;
import static dev.buildsandbox.maven.UserProject.EXEC;
import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One table of configurations goes through exec-maven-plugin and through this plugin. */
@Tag("slow")
class ExecParityIT {
  private static final String RECORD =
      """
      #!/bin/sh
      { pwd; printf '[%s]\\n' "$@"; env | grep -vE '^(MAVEN_CMD_LINE_ARGS|MAVEN_PROJECTBASEDIR|MAVEN_SANDBOX_\\w+|OLDPWD|SHLVL|_)=' | sort; } >> "$RECORDS"
      exit ${CODE:-0}
      """;
  private static final String SCRIPT = "<executable>${project.basedir}/record.sh</executable>";
  private static final String CLASSPATH =
      SCRIPT + "<arguments><argument>-cp</argument><classpath/></arguments>";
  private static final List<String> EXEC_TABLE =
      List.of(
          SCRIPT,
          "<executable>./record.sh</executable><arguments><argument>a</argument><argument/><argument>b c</argument><argument>%classpath</argument><argument>${unset}</argument><argument>x${unset}</argument></arguments>",
          SCRIPT
              + "<arguments><argument>lost</argument></arguments><commandlineArgs>a 'b c' \"d 'e'\" f\\g -Dp=%classpath h\"i j\"k</commandlineArgs>",
          SCRIPT + "<workingDirectory>target/made/here</workingDirectory>",
          SCRIPT
              + "<environmentVariables><EMPTY/><PLAIN>a=b é</PLAIN><HOME>/elsewhere</HOME></environmentVariables>",
          SCRIPT + "<environmentScript>env.sh</environmentScript>",
          SCRIPT
              + "<environmentVariables><CODE>3</CODE></environmentVariables><successCodes><successCode>3</successCode></successCodes>",
          SCRIPT + "<skip>true</skip>",
          SCRIPT
              + "<timeout>60000</timeout><useMavenLogger>true</useMavenLogger><quietLogs>true</quietLogs>",
          SCRIPT + "<inheritIo>true</inheritIo>",
          "<executable>sh</executable><commandlineArgs>-c 'echo out; echo err >&amp;2'</commandlineArgs><outputFile>target/logs/both.txt</outputFile>",
          // Sorted, because exec-maven-plugin copies the two streams in either order.
          "<executable>sh</executable><commandlineArgs>-c 'sort target/logs/both.txt >> $RECORDS'</commandlineArgs>",
          CLASSPATH,
          CLASSPATH + "<classpathScope>compile</classpathScope>",
          CLASSPATH
              + "<classpathScope>test</classpathScope><addResourcesToClasspath>true</addResourcesToClasspath>",
          CLASSPATH + "<addOutputToClasspath>false</addOutputToClasspath>",
          SCRIPT
              + "<arguments><classpath><dependency>com.google.code.gson:gson</dependency></classpath><modulepath/></arguments><longModulepath>false</longModulepath>");
  private static final List<String> JAVA_TABLE =
      List.of(
          "<mainClass>Record</mainClass><arguments><argument>a</argument><argument>b c</argument></arguments>",
          "<mainClass>Record</mainClass><commandlineArgs>'a b' c</commandlineArgs><systemProperties><systemProperty><key>given</key><value>v w</value></systemProperty></systemProperties>",
          "<mainClass>Record</mainClass><classpathScope>test</classpathScope><classpathFilenameExclusions><e>gson-2.15.0.jar</e></classpathFilenameExclusions><cleanupDaemonThreads>false</cleanupDaemonThreads>",
          "<mainClass>Record</mainClass><includeProjectDependencies>false</includeProjectDependencies><additionalClasspathElements><e>target/classes</e></additionalClasspathElements>",
          "<mainClass>Record</mainClass><includePluginDependencies>true</includePluginDependencies>");
  private static final String DEPENDENCIES =
      "<dependencies>"
          + dependency("com.google.code.gson:gson:2.15.0:compile")
          + dependency("org.jspecify:jspecify:1.0.1:provided")
          + dependency("org.apiguardian:apiguardian-api:1.1.2:runtime")
          + dependency("org.junit.platform:junit-platform-commons:1.13.4:test")
          + "</dependencies>";
  @TempDir Path temp;
  private UserProject project;

  private static String dependency(String coordinates) {
    return "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version><scope>%s</scope></dependency>"
        .formatted((Object[]) coordinates.split(":", -1));
  }

  @BeforeEach
  void create() {
    project =
        new UserProject(temp, "project")
            .write("record.sh", RECORD)
            .write("env.sh", "#!/bin/sh\nexport FROM_SCRIPT='x y'\n");
    project
        .write(
            "src/main/java/Record.java",
            """
        import java.nio.file.*;
        import java.util.*;
        public class Record {
          public static void main(String[] arguments) throws Exception {
            List<Object> seen = new ArrayList<>(List.of(List.of(arguments), "" + System.getProperty("given")));
            for (String name : List.of("com/google/gson/Gson", "org/junit/platform/commons/JUnitException", "org/opentest4j/TestAbortedException")) {
              seen.add(Record.class.getClassLoader().getResource(name + ".class") != null);
            }
            Files.writeString(Path.of(System.getenv("RECORDS")), seen + "\\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
          }
        }
        """)
        .sh("chmod +x record.sh env.sh");
    project.environment.put("RECORDS", temp.resolve("records").toString());
  }

  /** Returns what the commands received, which is the same for both plugins. */
  private String compare(boolean success, List<String> executions, String... arguments) {
    String theirs = records(EXEC, success, executions, arguments);
    assertThat(records(SANDBOX, success, executions, arguments)).isEqualTo(theirs);
    return theirs;
  }

  private String records(
      String coordinates, boolean success, List<String> executions, String... arguments) {
    String own =
        coordinates
            + "<dependencies>"
            + dependency("org.opentest4j:opentest4j:1.3.0:compile")
            + "</dependencies>";
    project
        .write(
            "pom.xml",
            pom("app", DEPENDENCIES, COMPILER + plugin(own, executions.toArray(new String[0]))))
        .sh("rm -rf target; : > ../records");
    String[] line =
        Stream.of(arguments)
            .map(
                argument ->
                    argument.replace("PREFIX", coordinates.equals(EXEC) ? "exec" : "sandbox"))
            .toArray(String[]::new);
    if (success) {
      project.succeeds(line);
    } else {
      project.fails(line);
    }
    return project.read("../records");
  }

  private static List<String> executions(String goal, List<String> table) {
    return IntStream.range(0, table.size())
        .mapToObj(row -> execution("row" + row, "process-classes", goal, table.get(row)))
        .toList();
  }

  @Test
  void execGivesTheSameArgumentsVariablesAndDirectory() {
    assertThat(compare(true, executions("exec", EXEC_TABLE), "process-classes"))
        .contains(
            "[a]\n[]\n[b c]",
            "FROM_SCRIPT=x y",
            "target/made/here",
            "err\nout\n",
            "jspecify-1.0.1.jar");
  }

  @Test
  void javaGivesTheSameArgumentsPropertiesAndClasses() {
    assertThat(compare(true, executions("java", JAVA_TABLE), "process-classes").lines())
        .hasSize(JAVA_TABLE.size())
        .contains("[[a b, c], v w, true, false, false]");
  }

  @Test
  void aCodeThatIsNotListedFailsBoth() {
    assertThat(
            compare(
                false,
                executions(
                    "exec",
                    List.of(
                        SCRIPT + "<successCodes><successCode>1</successCode></successCodes>",
                        SCRIPT)),
                "process-classes"))
        .containsOnlyOnce("RECORDS=");
  }

  @Test
  void directUseTakesUserPropertiesAndStandardInput() {
    // Only here: exec-maven-plugin can fail if a command leaves its input unread.
    project.standardInput = "typed\n";
    project.write("src/a script", "read line; echo $line $PWD >> $RECORDS");
    assertThat(
            compare(
                true,
                List.of(),
                "compile",
                "PREFIX:exec",
                "-Dexec.executable=sh",
                "-Dexec.args=-e 'a script'",
                "-Dexec.workingdir=src"))
        .isEqualTo("typed " + project.root + "/src\n");
    assertThat(
            compare(
                true,
                List.of(),
                "compile",
                "PREFIX:java",
                "-Dexec.mainClass=Record",
                "-Dexec.arguments=a,b"))
        .startsWith("[[a, b]");
  }

  @Test
  void theArgumentsPropertyReplacesThePomsArgumentsOnEveryMaven() {
    List<String> row = executions("java", JAVA_TABLE.subList(0, 1));
    String[] line = {"process-classes", "-Dexec.arguments=x,y"};
    assertThat(records(SANDBOX, true, row, line)).startsWith("[[x, y]");
    assertThat(records(EXEC, true, row, line))
        .startsWith(UserProject.ON_MAVEN_4 ? "[[a, b c]" : "[[x, y]");
  }

  @Test
  void aToolchainSuppliesTheExecutableAndItsHome() {
    project
        .write("jdk/bin/java", RECORD)
        .write(
            "toolchains.xml",
            "<toolchains><toolchain><type>jdk</type><provides><version>99</version></provides><configuration><jdkHome>"
                + project.root
                + "/jdk</jdkHome></configuration></toolchain></toolchains>")
        .sh("chmod +x jdk/bin/java");
    String choose =
        "</executions></plugin><plugin><artifactId>maven-toolchains-plugin</artifactId><version>3.2.0</version><executions>"
            + execution(
                "choose",
                "validate",
                "toolchain",
                "<toolchains><jdk><version>99</version></jdk></toolchains>");
    assertThat(
            compare(
                true,
                List.of(
                    execution(
                        "row",
                        "initialize",
                        "exec",
                        "<executable>java</executable><commandlineArgs>-version</commandlineArgs>"),
                    choose),
                "initialize",
                "-t",
                "toolchains.xml"))
        .contains("[-version]", "TOOLCHAIN_JAVA_HOME=" + project.root + "/jdk");
  }
}
