/* The classes of the package agent, which the build assembles into this library. */
#pragma once

#include <jni.h>

#define PACKAGE "dev/buildsandbox/core/agent/"

#define EMBED(name)                                                                    \
  __asm__(".pushsection .rodata\n" #name "_start: .incbin \"" #name ".class\"\n" #name \
          "_end:\n"                                                                    \
          ".popsection");                                                              \
  extern const jbyte name##_start[] __attribute__((visibility("hidden"))),             \
      name##_end[] __attribute__((visibility("hidden")))

#define DEFINE(jni, name) \
  (*jni)->DefineClass(jni, PACKAGE #name, NULL, name##_start, (jsize)(name##_end - name##_start))
