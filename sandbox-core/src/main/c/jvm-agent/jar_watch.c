#include "jar_watch.h"

#include <unistd.h>

#include "embedded.h"
#include "reported_opens.h"

#pragma weak sandbox_report_next_open

#define MAX_PATCHED 16

EMBED(Caller);
EMBED(ClassPatch);
EMBED(Hook);
EMBED(JarHooks);
EMBED(JarUses);
EMBED(RecordingAttributes);

static jclass hooks;
static jmethodID patch, give_up;

static void JNICALL report_next_open(JNIEnv *jni, jclass caller) {
  (void)jni, (void)caller;
  sandbox_report_next_open();
}

static void JNICALL replace_map(JNIEnv *jni, jclass caller, jobject attributes, jobject map) {
  (void)caller;
  jfieldID field =
      (*jni)->GetFieldID(jni, (*jni)->GetObjectClass(jni, attributes), "map", "Ljava/util/Map;");
  if (field) (*jni)->SetObjectField(jni, attributes, field, map);
}

static bool copy_patched(jvmtiEnv *jvmti, JNIEnv *jni, const char *name, jint size,
                         const unsigned char *bytes, jint *new_size, unsigned char **new_bytes) {
  jstring type = (*jni)->NewStringUTF(jni, name);
  jbyteArray original = type ? (*jni)->NewByteArray(jni, size) : NULL;
  if (!original) return false;
  (*jni)->SetByteArrayRegion(jni, original, 0, size, (const jbyte *)bytes);
  jbyteArray patched = (*jni)->CallStaticObjectMethod(jni, hooks, patch, type, original);
  if ((*jni)->ExceptionCheck(jni)) return false;
  if (!patched) return true;
  *new_size = (*jni)->GetArrayLength(jni, patched);
  if ((*jvmti)->Allocate(jvmti, *new_size, new_bytes) != JVMTI_ERROR_NONE) return false;
  (*jni)->GetByteArrayRegion(jni, patched, 0, *new_size, (jbyte *)*new_bytes);
  return true;
}

/* It stays switched on, since a class that another agent transforms starts from its first form. */
void JNICALL on_class_file(jvmtiEnv *jvmti, JNIEnv *jni, jclass redefined, jobject loader,
                           const char *name, jobject domain, jint size, const unsigned char *bytes,
                           jint *new_size, unsigned char **new_bytes) {
  (void)domain;
  if (!redefined || loader || !name ||
      copy_patched(jvmti, jni, name, size, bytes, new_size, new_bytes))
    return;
  (*jni)->ExceptionClear(jni);
  (*jni)->CallStaticVoidMethod(jni, hooks, give_up);
  (*jni)->ExceptionClear(jni);
}

static bool define_classes(JNIEnv *jni) {
  static const JNINativeMethod natives[] = {
      {"reportNextOpen", "()V", (void *)report_next_open},
      {"replaceMap", "(Ljava/util/jar/Attributes;Ljava/util/Map;)V", (void *)replace_map}};
  bool has_helpers = DEFINE(jni, Caller) && DEFINE(jni, ClassPatch) && DEFINE(jni, Hook) &&
                     DEFINE(jni, RecordingAttributes);
  jclass uses = has_helpers ? DEFINE(jni, JarUses) : NULL;
  if (!uses || (*jni)->RegisterNatives(jni, uses, natives, 2) != JNI_OK) return false;
  jclass defined = DEFINE(jni, JarHooks);
  hooks = defined ? (*jni)->NewGlobalRef(jni, defined) : NULL;
  patch = hooks ? (*jni)->GetStaticMethodID(jni, hooks, "patch", "(Ljava/lang/String;[B)[B") : NULL;
  give_up = patch ? (*jni)->GetStaticMethodID(jni, hooks, "giveUp", "()V") : NULL;
  return give_up;
}

static bool patch_classes(jvmtiEnv *jvmti, JNIEnv *jni, const char *list) {
  jmethodID prepare =
      (*jni)->GetStaticMethodID(jni, hooks, "prepare", "(Ljava/lang/String;)[Ljava/lang/Class;");
  jstring file = prepare ? (*jni)->NewStringUTF(jni, list) : NULL;
  jobjectArray owners = file ? (*jni)->CallStaticObjectMethod(jni, hooks, prepare, file) : NULL;
  if ((*jni)->ExceptionCheck(jni) || !owners) return false;
  jclass all[MAX_PATCHED];
  jint count = (*jni)->GetArrayLength(jni, owners);
  if (count > MAX_PATCHED) return false;
  for (jint i = 0; i < count; i++) all[i] = (*jni)->GetObjectArrayElement(jni, owners, i);
  jvmtiCapabilities wanted = {.can_retransform_classes = 1};
  return (*jvmti)->AddCapabilities(jvmti, &wanted) == JVMTI_ERROR_NONE &&
         (*jvmti)->SetEventNotificationMode(jvmti, JVMTI_ENABLE, JVMTI_EVENT_CLASS_FILE_LOAD_HOOK,
                                            NULL) == JVMTI_ERROR_NONE &&
         (*jvmti)->RetransformClasses(jvmti, count, all) == JVMTI_ERROR_NONE;
}

void watch_jars(jvmtiEnv *jvmti, JNIEnv *jni, const char *list) {
  if (!sandbox_report_next_open || KERNEL(SYS_faccessat, OWN_DIRECTORY, list, F_OK) < 0 ||
      (*jni)->PushLocalFrame(jni, 2 * MAX_PATCHED) != JNI_OK)
    return;
  jmethodID begin = define_classes(jni) && patch_classes(jvmti, jni, list)
                        ? (*jni)->GetStaticMethodID(jni, hooks, "begin", "()V")
                        : NULL;
  if (begin) (*jni)->CallStaticVoidMethod(jni, hooks, begin);
  (*jni)->ExceptionClear(jni);
  (*jni)->PopLocalFrame(jni, NULL);
}
