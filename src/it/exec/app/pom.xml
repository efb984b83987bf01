<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>com.example</groupId>
    <artifactId>exec</artifactId>
    <version>1.0</version>
  </parent>
  <artifactId>app</artifactId>
  <packaging>pom</packaging>
  <build>
    <plugins>
      <plugin>
        <groupId>dev.buildsandbox</groupId>
        <artifactId>sandbox-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>join</id>
            <phase>generate-sources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>sh</executable>
              <arguments>
                <argument>-ec</argument>
                <argument>echo joining; echo $GREETING$MARK | cat - ${project.basedir}/../api/schema.txt > target/out.txt</argument>
              </arguments>
              <inputs>
                <input>../api/*.txt</input>
              </inputs>
              <outputs>
                <output>target/out.txt</output>
              </outputs>
              <environment combine.children="append">
                <set>MARK=!</set>
              </environment>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
