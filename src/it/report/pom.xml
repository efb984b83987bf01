<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.example</groupId>
  <artifactId>report</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>

  <modules>
    <module>good</module>
    <module>bad</module>
  </modules>

  <build>
    <plugins>
      <plugin>
        <groupId>dev.buildsandbox</groupId>
        <artifactId>sandbox-maven-plugin</artifactId>
        <version>@project.version@</version>
        <extensions>true</extensions>
        <executions>
          <execution>
            <id>report</id>
            <goals>
              <goal>report</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
