<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.example</groupId>
  <artifactId>audit</artifactId>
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
            <id>steady</id>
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
          <execution>
            <id>stamped</id>
            <phase>validate</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>sh</executable>
              <arguments>
                <argument>-ec</argument>
                <argument>(cat in.txt; echo build $BUILD) > target/stamp.txt</argument>
              </arguments>
              <inputs>
                <input>in.txt</input>
              </inputs>
              <outputs>
                <output>target/stamp.txt</output>
              </outputs>
              <environment>
                <passThrough>BUILD</passThrough>
              </environment>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
