<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.example</groupId>
  <artifactId>hello</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>

  <build>
    <plugins>
      <plugin>
        <groupId>dev.buildsandbox</groupId>
        <artifactId>sandbox-maven-plugin</artifactId>
        <version>0.4.0</version>
        <executions>
          <execution>
            <id>greet</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>/bin/sh</executable>
              <arguments>
                <argument>src/main/greeting/greet.sh</argument>
                <argument>target/greeting.txt</argument>
              </arguments>
              <inputs>
                <input>src/main/greeting</input>
              </inputs>
              <outputs>
                <output>target/greeting.txt</output>
              </outputs>
              <environment>
                <allow>GREETING|BUILD_NUMBER</allow>
              </environment>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
