/*
 * Every ProcessBuilder ends in the native method ProcessImpl.forkAndExec. This library binds that
 * method anew, so that ForkHook.java sees the processes of marked threads before they start.
 */
#include <dlfcn.h>
#include <jni.h>
#include <sys/stat.h>

#include "kernel.h"

#define PARAMETERS                                                                             \
  jint mode, jbyteArray helper, jbyteArray program, jbyteArray arguments, jint argument_count, \
      jbyteArray variables, jint variable_count, jbyteArray directory, jintArray streams,      \
      jboolean merges
#define ARGUMENTS                                                                                  \
  mode, helper, program, arguments, argument_count, variables, variable_count, directory, streams, \
      merges
#define SIGNATURE "I[B[B[BI[BI[B[IZ)I"
#define SIGNATURE_WITH_PROCESS "(Ljava/lang/Object;" SIGNATURE

static jint(JNICALL *original)(JNIEnv *, jobject process, PARAMETERS);

/* Weak, so that a build daemon can drop the plugin's classes. The library itself stays mapped. */
static jweak hook;
static jmethodID is_marked, intercept;

static jint JNICALL fork_and_exec(JNIEnv *jni, jobject process, PARAMETERS) {
  jclass alive = (*jni)->NewLocalRef(jni, hook);
  bool marked = alive && (*jni)->CallStaticBooleanMethod(jni, alive, is_marked);
  if ((*jni)->ExceptionCheck(jni)) return -1;
  return marked ? (*jni)->CallStaticIntMethod(jni, alive, intercept, process, ARGUMENTS)
                : original(jni, process, ARGUMENTS);
}

static jint JNICALL call_original(JNIEnv *jni, jclass caller, jobject process, PARAMETERS) {
  (void)caller;
  return original(jni, process, ARGUMENTS);
}

static jboolean JNICALL open_pipe(JNIEnv *jni, jclass caller, jintArray into) {
  (void)caller;
  jint ends[2] = {-1, -1};
  if (KERNEL(SYS_pipe2, ends, O_CLOEXEC) < 0) return false;
  (*jni)->SetIntArrayRegion(jni, into, 0, 2, ends);
  return true;
}

/* The path ends in a zero byte. */
static jboolean JNICALL make_named_pipe(JNIEnv *jni, jclass caller, jbyteArray path) {
  (void)caller;
  jbyte *name = (*jni)->GetByteArrayElements(jni, path, NULL);
  bool made = name && KERNEL(SYS_mknodat, AT_FDCWD, name, S_IFIFO | 0600, 0) == 0;
  if (name) (*jni)->ReleaseByteArrayElements(jni, path, name, JNI_ABORT);
  return made;
}

static jint JNICALL duplicate(JNIEnv *jni, jclass caller, jint number) {
  (void)jni, (void)caller;
  return (jint)KERNEL(SYS_fcntl, number, F_DUPFD_CLOEXEC, 3);
}

static void JNICALL assign(JNIEnv *jni, jclass caller, jobject descriptor, jint number) {
  (void)caller;
  jfieldID field = (*jni)->GetFieldID(jni, (*jni)->GetObjectClass(jni, descriptor), "fd", "I");
  if (field) (*jni)->SetIntField(jni, descriptor, field, number);
}

/* RTLD_DEFAULT would not find it, because the JVM loads its libraries for itself alone. */
static bool find_original(JNIEnv *jni, jclass owner) {
  jfieldID field = (*jni)->GetStaticFieldID(jni, owner, "LIBJAVA", "Ljava/lang/String;");
  jstring name = field ? (*jni)->GetStaticObjectField(jni, owner, field) : NULL;
  const char *path = name ? (*jni)->GetStringUTFChars(jni, name, NULL) : NULL;
  if (!path) return false;
  void *library = dlopen(path, RTLD_LAZY | RTLD_NOLOAD);
  (*jni)->ReleaseStringUTFChars(jni, name, path);
  original = library ? dlsym(library, "Java_java_lang_ProcessImpl_forkAndExec") : NULL;
  return original;
}

static bool meet(JNIEnv *jni, jclass owner) {
  JNINativeMethod own[] = {{"callOriginal", SIGNATURE_WITH_PROCESS, (void *)call_original},
                           {"openPipe", "([I)Z", (void *)open_pipe},
                           {"makeNamedPipe", "([B)Z", (void *)make_named_pipe},
                           {"duplicate", "(I)I", (void *)duplicate},
                           {"assign", "(Ljava/io/FileDescriptor;I)V", (void *)assign}};
  return (is_marked = (*jni)->GetStaticMethodID(jni, owner, "isMarked", "()Z")) &&
         (intercept = (*jni)->GetStaticMethodID(jni, owner, "intercept", SIGNATURE_WITH_PROCESS)) &&
         (*jni)->RegisterNatives(jni, owner, own, sizeof own / sizeof *own) == JNI_OK &&
         (hook = (*jni)->NewWeakGlobalRef(jni, owner));
}

/* From anywhere else, HotSpot would warn of the new binding. If a step fails, nothing is bound. */
JNIEXPORT jint JNICALL JNI_OnLoad(JavaVM *vm, void *reserved) {
  (void)reserved;
  JNIEnv *jni = NULL;
  if ((*vm)->GetEnv(vm, (void **)&jni, JNI_VERSION_1_8) != JNI_OK) return JNI_ERR;
  jclass owner = (*jni)->FindClass(jni, "dev/buildsandbox/core/fork/ForkHook");
  jclass theirs = owner && find_original(jni, owner) && meet(jni, owner)
                      ? (*jni)->FindClass(jni, "java/lang/ProcessImpl")
                      : NULL;
  JNINativeMethod replacement = {"forkAndExec", "(" SIGNATURE, (void *)fork_and_exec};
  if (theirs) (*jni)->RegisterNatives(jni, theirs, &replacement, 1);
  (*jni)->ExceptionClear(jni);
  return JNI_VERSION_1_8;
}
