<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.example</groupId>
  <artifactId>gc</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>

  <build>
    <plugins>
      <plugin>
        <groupId>dev.buildsandbox</groupId>
        <artifactId>sandbox-maven-plugin</artifactId>
        <version>@project.version@</version>
        <executions>
          <execution>
            <id>greet</id>
            <phase>validate</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>sh</executable>
              <arguments>
                <argument>-ec</argument>
                <argument>echo $GREETING $(cat in.txt) > target/out.txt</argument>
              </arguments>
              <inputs>
                <input>in.txt</input>
              </inputs>
              <outputs>
                <output>target/out.txt</output>
              </outputs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
