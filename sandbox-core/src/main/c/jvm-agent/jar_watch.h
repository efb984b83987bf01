/* Has the JVM report what it uses of some jars. JarHooks.java says which methods that takes. */
#pragma once

#include <jvmti.h>

/* The file lists the jars. If any step fails, no open is marked, and so each jar counts whole. */
void watch_jars(jvmtiEnv *jvmti, JNIEnv *jni, const char *list);

void JNICALL on_class_file(jvmtiEnv *jvmti, JNIEnv *jni, jclass redefined, jobject loader,
                           const char *name, jobject domain, jint size, const unsigned char *bytes,
                           jint *new_size, unsigned char **new_bytes);
