<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.example</groupId>
  <artifactId>notes</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>

  <build>
    <plugins>
      <plugin>
        <groupId>dev.buildsandbox</groupId>
        <artifactId>sandbox-maven-plugin</artifactId>
        <version>0.4.0</version>
        <executions>
          <!-- A real project names an OCI layout, an archive, a URL or a Maven artifact instead. -->
          <execution>
            <id>make-image</id>
            <phase>initialize</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>sh</executable>
              <arguments>
                <argument>-ec</argument>
                <argument>mkdir target/rootfs/bin; cp "$(command -v busybox)" target/rootfs/bin; ln -s busybox target/rootfs/bin/sh</argument>
              </arguments>
              <outputs>
                <output>target/rootfs/</output>
              </outputs>
              <tools>
                <tool>busybox</tool>
              </tools>
              <cache>true</cache>
            </configuration>
          </execution>
          <execution>
            <id>index</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>sh</executable>
              <arguments>
                <argument>-ec</argument>
                <argument>wc -w src/main/notes/* &gt; target/index.txt; cat /etc/image-name &gt;&gt; target/index.txt</argument>
              </arguments>
              <inputs>
                <input>src/main/notes</input>
              </inputs>
              <outputs>
                <output>target/index.txt</output>
              </outputs>
              <image>
                <source>target/rootfs</source>
                <setup>
                  <command>/bin/busybox --install -s /bin</command>
                  <command>mkdir -p /etc; echo "made in busybox" &gt; /etc/image-name</command>
                </setup>
              </image>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
