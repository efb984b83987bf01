<?xml version="1.0" encoding="UTF-8"?>
<cache xmlns="http://maven.apache.org/BUILD-CACHE-CONFIG/1.0.0">
  <configuration>
    <attachedOutputs>
      <dirNames>
        <dirName>out</dirName>
      </dirNames>
    </attachedOutputs>
  </configuration>
  <input>
    <global>
      <glob>*</glob>
      <includes>
        <include>src</include>
      </includes>
    </global>
  </input>
</cache>
