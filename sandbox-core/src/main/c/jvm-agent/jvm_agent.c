/*
 * A JVM copies every value when it is first asked for one. This agent lets it copy them unwatched,
 * and puts maps in its way that report each look-up. If any step fails, all values count as read.
 */
#include <jvmti.h>

#include "embedded.h"
#include "jar_watch.h"
#include "loaded_classes.h"
#include "watch.h"

/* Missing where the observer is not loaded, and the JVM must start all the same. */
#pragma weak sandbox_unwatched_entry
#pragma weak sandbox_count_as_read

#define OLDEST_KNOWN_JAVA 17
#define MAP "Ljava/util/concurrent/ConcurrentHashMap;"

EMBED(RecordingEnvironment);
EMBED(RecordingTable);
EMBED(RecordingProperties);
EMBED(WatchedProperties);

static bool copied_unwatched;

/* For RecordingProperties. Empty if system properties are not to be observed. */
static char property_options[2 * PATH_MAX];

static void JNICALL count_as_read(JNIEnv *jni, jclass caller, jstring name) {
  (void)caller;
  const char *text = name ? (*jni)->GetStringUTFChars(jni, name, NULL) : NULL;
  sandbox_count_as_read(text);
  if (text) (*jni)->ReleaseStringUTFChars(jni, name, text);
}

static bool put_bytes(JNIEnv *jni, jobjectArray array, jsize index, const char *text,
                      size_t length) {
  jbyteArray bytes = (*jni)->NewByteArray(jni, (jsize)length);
  if (!bytes) return false;
  (*jni)->SetByteArrayRegion(jni, bytes, 0, (jsize)length, (const jbyte *)text);
  (*jni)->SetObjectArrayElement(jni, array, index, bytes);
  (*jni)->DeleteLocalRef(jni, bytes);
  return true;
}

static size_t name_length(const char *entry) {
  size_t length = 0;
  while (entry[length] && entry[length] != '=') length++;
  return length;
}

/* Stands in for ProcessEnvironment.environ: names and values, alternating. */
static jobjectArray JNICALL copy_unwatched(JNIEnv *jni, jclass caller) {
  (void)caller;
  jsize count = 0;
  for (char **entry = environ; *entry; entry++) count += (*entry)[name_length(*entry)] ? 2 : 0;
  jobjectArray all = (*jni)->NewObjectArray(jni, count, (*jni)->FindClass(jni, "[B"), NULL);
  copied_unwatched = true;
  count = 0;
  for (char **entry = environ; all && *entry; entry++) {
    const char *name = sandbox_unwatched_entry(*entry), *equals = name + name_length(name);
    if (*equals && !(put_bytes(jni, all, count++, name, (size_t)(equals - name)) &&
                     put_bytes(jni, all, count++, equals + 1, length_of(equals + 1)))) {
      return NULL;
    }
  }
  return all;
}

static void JNICALL on_bind(jvmtiEnv *jvmti, JNIEnv *jni, jthread thread, jmethodID method,
                            void *address, void **replacement) {
  (void)jni, (void)thread, (void)address;
  char *name = NULL, *signature = NULL;
  if ((*jvmti)->GetMethodName(jvmti, method, &name, &signature, NULL) != JVMTI_ERROR_NONE) return;
  if (same_text(name, "environ") && same_text(signature, "()[[B"))
    *replacement = (void *)copy_unwatched;
  (*jvmti)->Deallocate(jvmti, (unsigned char *)name);
  (*jvmti)->Deallocate(jvmti, (unsigned char *)signature);
}

/* The map behind an unmodifiable view, or any other map itself. */
static jobject modifiable(JNIEnv *jni, jobject map) {
  jclass view = (*jni)->FindClass(jni, "java/util/Collections$UnmodifiableMap");
  jfieldID inner = view ? (*jni)->GetFieldID(jni, view, "m", "Ljava/util/Map;") : NULL;
  return inner && (*jni)->IsInstanceOf(jni, map, view) ? (*jni)->GetObjectField(jni, map, inner)
                                                       : map;
}

static bool wrap_field(JNIEnv *jni, jclass owner, const char *name, const char *type,
                       jclass wrapper, const char *signature) {
  jfieldID field = (*jni)->GetStaticFieldID(jni, owner, name, type);
  jmethodID wrap = field ? (*jni)->GetStaticMethodID(jni, wrapper, "around", signature) : NULL;
  if (!wrap) return false;
  jobject wrapped = (*jni)->CallStaticObjectMethod(
      jni, wrapper, wrap, modifiable(jni, (*jni)->GetStaticObjectField(jni, owner, field)));
  if ((*jni)->ExceptionCheck(jni)) return false;
  (*jni)->SetStaticObjectField(jni, owner, field, wrapped);
  return true;
}

static bool install(jvmtiEnv *jvmti, JNIEnv *jni) {
  jclass view = DEFINE(jni, RecordingEnvironment);
  jclass table = view ? DEFINE(jni, RecordingTable) : NULL;
  JNINativeMethod report = {"countAsRead", "(Ljava/lang/String;)V", (void *)count_as_read};
  if (!table || (*jni)->RegisterNatives(jni, view, &report, 1) != JNI_OK) return false;

  /* Finding the class initializes it. If another agent did so earlier, that read was watched. */
  (*jvmti)->SetEventNotificationMode(jvmti, JVMTI_ENABLE, JVMTI_EVENT_NATIVE_METHOD_BIND, NULL);
  jclass owner = (*jni)->FindClass(jni, "java/lang/ProcessEnvironment");
  (*jvmti)->SetEventNotificationMode(jvmti, JVMTI_DISABLE, JVMTI_EVENT_NATIVE_METHOD_BIND, NULL);
  return owner && copied_unwatched &&
         wrap_field(jni, owner, "theUnmodifiableEnvironment", "Ljava/util/Map;", view,
                    "(Ljava/util/Map;)Ljava/util/Map;") &&
         wrap_field(jni, owner, "theEnvironment", "Ljava/util/HashMap;", table,
                    "(Ljava/util/HashMap;)Ljava/util/HashMap;");
}

/* The file of look-ups is made in the last step that can fail. Without it, all properties count. */
static void watch_properties(JNIEnv *jni) {
  jclass wrapper = DEFINE(jni, WatchedProperties) ? DEFINE(jni, RecordingProperties) : NULL;
  jclass system = wrapper ? (*jni)->FindClass(jni, "java/lang/System") : NULL;
  jfieldID field =
      system ? (*jni)->GetStaticFieldID(jni, system, "props", "Ljava/util/Properties;") : NULL;
  jobject properties = field ? (*jni)->GetStaticObjectField(jni, system, field) : NULL;
  jfieldID map = properties
                     ? (*jni)->GetFieldID(jni, (*jni)->GetObjectClass(jni, properties), "map", MAP)
                     : NULL;
  jmethodID wrap =
      map ? (*jni)->GetStaticMethodID(jni, wrapper, "around", "(" MAP "Ljava/lang/String;)" MAP)
          : NULL;
  jstring options = wrap ? (*jni)->NewStringUTF(jni, property_options) : NULL;
  jobject wrapped =
      options ? (*jni)->CallStaticObjectMethod(
                    jni, wrapper, wrap, (*jni)->GetObjectField(jni, properties, map), options)
              : NULL;
  if (!(*jni)->ExceptionCheck(jni) && wrapped)
    (*jni)->SetObjectField(jni, properties, map, wrapped);
  (*jni)->ExceptionClear(jni);
}

/* The options name the file of look-ups after their first colon. NULL if they do not. */
static const char *beside_lookups(const char *suffix) {
  static char file[sizeof property_options + 16];
  const char *lookups = property_options;
  while (*lookups && *lookups++ != ':') continue;
  append(append(file, lookups), suffix);
  return *lookups ? file : NULL;
}

static void JNICALL on_start(jvmtiEnv *jvmti, JNIEnv *jni, jthread thread) {
  (void)thread;
  if (*property_options) watch_properties(jni);
  if (!install(jvmti, jni)) {
    (*jni)->ExceptionClear(jni);
    sandbox_count_as_read(NULL);
  }
  const char *jars = beside_lookups(".jars");
  if (jars) watch_jars(jvmti, jni, jars);
}

static void JNICALL on_end(jvmtiEnv *jvmti, JNIEnv *jni) {
  (void)jni;
  const char *file = beside_lookups(".classes");
  if (file) write_loaded_classes(jvmti, file);
}

/* A Java that is newer than this release gets the agent only after a self-test. */
static bool is_known(jvmtiEnv *jvmti) {
  char *name = NULL;
  jint version = 0;
  if ((*jvmti)->GetSystemProperty(jvmti, "java.vm.name", &name) != JVMTI_ERROR_NONE) return false;
  bool hotspot = after_prefix(name, "OpenJDK") || after_prefix(name, "Java HotSpot");
  (*jvmti)->Deallocate(jvmti, (unsigned char *)name);
  (*jvmti)->GetVersionNumber(jvmti, &version);
  int major = (version & JVMTI_VERSION_MASK_MAJOR) >> JVMTI_VERSION_SHIFT_MAJOR;
  return hotspot && major >= OLDEST_KNOWN_JAVA;
}

/* On any other JVM it does nothing, and the observer sees the JVM's own copying. */
JNIEXPORT jint JNICALL Agent_OnLoad(JavaVM *vm, char *options, void *reserved) {
  (void)reserved;
  if (options && length_of(options) < sizeof property_options) append(property_options, options);
  jvmtiEnv *jvmti = NULL;
  jvmtiCapabilities wanted = {.can_generate_native_method_bind_events = 1};
  jvmtiEventCallbacks callbacks = {.VMInit = on_start,
                                   .VMDeath = on_end,
                                   .NativeMethodBind = on_bind,
                                   .ClassFileLoadHook = on_class_file};
  if (sandbox_count_as_read && sandbox_unwatched_entry &&
      (*vm)->GetEnv(vm, (void **)&jvmti, JVMTI_VERSION_1_2) == JNI_OK && is_known(jvmti) &&
      (*jvmti)->AddCapabilities(jvmti, &wanted) == JVMTI_ERROR_NONE &&
      (*jvmti)->SetEventCallbacks(jvmti, &callbacks, sizeof callbacks) == JVMTI_ERROR_NONE) {
    (*jvmti)->SetEventNotificationMode(jvmti, JVMTI_ENABLE, JVMTI_EVENT_VM_INIT, NULL);
    (*jvmti)->SetEventNotificationMode(jvmti, JVMTI_ENABLE, JVMTI_EVENT_VM_DEATH, NULL);
  }
  return JNI_OK;
}
