/* The native methods of ThreadWatch.java, which put one thread of a JVM under the tracer. */
#include <jni.h>
#include <poll.h>
#include <sys/prctl.h>

#include "descriptors.h"
#include "keeper.h"
#include "traps.h"

#define METHOD(type, name) JNIEXPORT type JNICALL Java_dev_buildsandbox_core_thread_##name

METHOD(jint, ThreadWatch_listen)(JNIEnv *jni, jclass caller, jstring name) {
  (void)caller;
  struct sockaddr_un address;
  const char *text = (*jni)->GetStringUTFChars(jni, name, NULL);
  if (!text) return -ENOMEM;
  size_t size = socket_address(&address, text);
  (*jni)->ReleaseStringUTFChars(jni, name, text);
  long server = KERNEL(SYS_socket, AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  if (KERNEL(SYS_bind, server, &address, size) == 0 && KERNEL(SYS_listen, server, 4) == 0)
    return (jint)server;
  KERNEL(SYS_close, server);
  return -1;
}

/* Anybody can connect to such a socket, and only the launcher may get at this process's memory. */
METHOD(jint, ThreadWatch_accept)(JNIEnv *jni, jclass caller, jint server, jlong launcher) {
  (void)jni, (void)caller;
  struct pollfd ready = {server, POLLIN, 0};
  if (KERNEL(SYS_ppoll, &ready, 1, &(struct timespec){.tv_nsec = 50000000}, NULL, 0) <= 0)
    return -1;
  int peer = (int)KERNEL(SYS_accept4, server, NULL, NULL, SOCK_CLOEXEC);
  struct ucred who = {0};
  KERNEL(SYS_getsockopt, peer, SOL_SOCKET, SO_PEERCRED, &who, &(socklen_t){sizeof who});
  if (who.pid == launcher) return start_keeper(peer);
  KERNEL(SYS_close, peer);
  return -1;
}

METHOD(void, ThreadWatch_close)(JNIEnv *jni, jclass caller, jint descriptor) {
  (void)jni, (void)caller;
  KERNEL(SYS_close, descriptor);
}

METHOD(void, ThreadWatch_attach)(JNIEnv *jni, jclass caller, jint keeper, jboolean reads) {
  struct traps traps = {.foreign = SECCOMP_RET_USER_NOTIF, .reads = reads};
  /* The filter is assembled in one place for all threads. */
  (*jni)->MonitorEnter(jni, caller);
  int listener = (int)install_traps(traps);
  if (listener == -EACCES && KERNEL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1) == 0)
    listener = (int)install_traps(traps);
  KERNEL(SYS_write, keeper, &listener, sizeof listener);
  (*jni)->MonitorExit(jni, caller);
}

METHOD(jlong, ThreadWatch_unobservedCalls)(JNIEnv *jni, jclass caller) {
  (void)jni, (void)caller;
  return (jlong)unobserved_calls();
}

METHOD(jobject, PrivateField_read)
(JNIEnv *jni, jclass caller, jobject field, jobject holder, jboolean is_static) {
  (void)caller;
  jfieldID id = (*jni)->FromReflectedField(jni, field);
  if (!id) return NULL;
  return is_static ? (*jni)->GetStaticObjectField(jni, holder, id)
                   : (*jni)->GetObjectField(jni, holder, id);
}

METHOD(void, PrivateField_write)
(JNIEnv *jni, jclass caller, jobject field, jobject holder, jboolean is_static, jobject value) {
  (void)caller;
  jfieldID id = (*jni)->FromReflectedField(jni, field);
  if (id && is_static) (*jni)->SetStaticObjectField(jni, holder, id, value);
  if (id && !is_static) (*jni)->SetObjectField(jni, holder, id, value);
}
