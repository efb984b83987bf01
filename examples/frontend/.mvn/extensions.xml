<?xml version="1.0" encoding="UTF-8"?>
<extensions>
  <extension>
    <groupId>dev.buildsandbox</groupId>
    <artifactId>sandbox-maven-plugin</artifactId>
    <version>0.4.0</version>
  </extension>
</extensions>
