#include "example_Checksum.h"

#define MODULUS 65521

JNIEXPORT jlong JNICALL Java_example_Checksum_adler32(JNIEnv *env, jclass type, jbyteArray data) {
  jsize length = (*env)->GetArrayLength(env, data);
  jbyte *bytes = (*env)->GetByteArrayElements(env, data, NULL);
  if (!bytes) return 0;
  jlong low = 1, high = 0;
  for (jsize i = 0; i < length; i++) {
    low = (low + (unsigned char)bytes[i]) % MODULUS;
    high = (high + low) % MODULUS;
  }
  (*env)->ReleaseByteArrayElements(env, data, bytes, JNI_ABORT);
  return high << 16 | low;
}
