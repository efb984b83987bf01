#include "loaded_classes.h"

#include "text.h"

static char lines[65536];
static size_t used;

static bool flush_lines(int fd) {
  bool is_whole = KERNEL(SYS_write, fd, lines, used) == (long)used;
  used = 0;
  return is_whole;
}

/* A class has the signature Lname; and an array another. */
static bool add_line(int fd, const char *signature) {
  size_t length = length_of(signature);
  if (*signature != 'L' || length > sizeof lines) return true;
  if (used + length > sizeof lines && !flush_lines(fd)) return false;
  memcpy(lines + used, signature + 1, length - 2);
  used += length - 1;
  lines[used - 1] = '\n';
  return true;
}

void write_loaded_classes(jvmtiEnv *jvmti, const char *file) {
  jint count = 0;
  jclass *classes = NULL;
  if ((*jvmti)->GetLoadedClasses(jvmti, &count, &classes) != JVMTI_ERROR_NONE) return;
  int fd = open_file(file, O_WRONLY | O_CREAT | O_TRUNC);
  bool is_whole = fd >= 0;
  for (jint i = 0; is_whole && i < count; i++) {
    char *signature = NULL;
    is_whole =
        (*jvmti)->GetClassSignature(jvmti, classes[i], &signature, NULL) == JVMTI_ERROR_NONE &&
        add_line(fd, signature);
    (*jvmti)->Deallocate(jvmti, (unsigned char *)signature);
  }
  if (!is_whole || !flush_lines(fd)) KERNEL(SYS_unlinkat, AT_FDCWD, file, 0);
  KERNEL(SYS_close, fd);
  (*jvmti)->Deallocate(jvmti, (unsigned char *)classes);
}
