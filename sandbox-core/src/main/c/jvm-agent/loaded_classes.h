/* Tells which classes a JVM has loaded, which the trace of files cannot for those in a jar. */
#pragma once

#include <jvmti.h>

/* Writes one name to a line, such as java/util/List. A list that is not whole leaves no file. */
void write_loaded_classes(jvmtiEnv *jvmti, const char *file);
