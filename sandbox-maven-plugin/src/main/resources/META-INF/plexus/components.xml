<?xml version="1.0" encoding="UTF-8"?>
<component-set>
  <components>
    <component>
      <role>org.apache.maven.AbstractMavenLifecycleParticipant</role>
      <role-hint>sandbox</role-hint>
      <implementation>dev.buildsandbox.maven.extension.BuildExtension</implementation>
    </component>
    <component>
      <role>org.apache.maven.execution.MojoExecutionListener</role>
      <role-hint>sandbox</role-hint>
      <implementation>dev.buildsandbox.maven.fork.ForkListener</implementation>
    </component>
  </components>
</component-set>
