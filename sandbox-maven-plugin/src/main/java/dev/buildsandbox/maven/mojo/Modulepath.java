package dev.buildsandbox.maven.mojo;

/** {@code <modulepath/>} among the arguments. Maven finds this class by its name and package. */
public class Modulepath extends Classpath {}
