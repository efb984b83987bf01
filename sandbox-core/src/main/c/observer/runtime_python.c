/*
 * CPython copies the values into posix.environ, as bytes objects. Each is replaced by one whose
 * count and type lie just before the twin's page, and whose size and content lie on it. The
 * collector needs only the first two, and any real use, even of its length, needs the others.
 */
#include <unistd.h>

#include "runtime.h"

enum { EXECUTION_SLOT = 2, NEVER_FREED = 1 << 29 };

struct object {
  long references;
  const void *type;
};

struct bytes {
  struct object head;
  long size, hash;
  char content[];
};

struct module_definition {
  struct object head;
  void *internal[3];
  const char *name, *documentation;
  long state_size;
  void *methods;
  struct slot {
    int kind;
    int (*function)(void *module);
  } * slots;
};

IF_PRESENT struct built_in {
  const char *name;
  struct module_definition *(*define)(void);
} * PyImport_Inittab;
IF_PRESENT char PyBytes_Type, PyModuleDef_Type;
IF_PRESENT const char *Py_GetVersion(void);
IF_PRESENT struct bytes *PyBytes_FromStringAndSize(const char *text, long size);
IF_PRESENT void *PyModule_GetDict(void *module);
IF_PRESENT void *PyDict_GetItemString(void *dictionary, const char *key);
IF_PRESENT struct bytes *PyDict_GetItem(void *dictionary, void *key);
IF_PRESENT int PyDict_SetItem(void *dictionary, void *key, void *value);
IF_PRESENT void Py_DecRef(void *object);

static const char *const versions[] = {"3.9", "3.10", "3.11", "3.12", "3.13", NULL};

static struct module_definition *(*define_posix)(void);
static int (*execute_posix)(void *module);
static bool has_executed;

static bool holds(const struct bytes *object, const char *text) {
  return object && object->head.type == &PyBytes_Type && object->size == (long)length_of(text) &&
         same_text(object->content, text);
}

static bool has_known_layout(void) {
  struct bytes *sample = PyBytes_FromStringAndSize("sample", 6);
  bool known = holds(sample, "sample") && sample->head.references == 1 && sample->hash == -1;
  Py_DecRef(sample);
  return known;
}

static void swap_in_twin(void *values, const struct variable *variable) {
  struct bytes *name = PyBytes_FromStringAndSize(entry_of(variable), variable->name_length);
  struct object *twin = (void *)(twin_of(variable) - sizeof(struct bytes));
  *twin = (struct object){NEVER_FREED, &PyBytes_Type};
  if (name && holds(PyDict_GetItem(values, name), value_of(variable)) &&
      PyDict_SetItem(values, name, twin) == 0) {
    settle(variable);
  }
  Py_DecRef(name);
}

/* A second interpreter copies the watched entries, and so reads them all. */
static int execute(void *module) {
  char **entries = environ;
  if (has_executed || !entries || !has_known_layout()) return execute_posix(module);
  has_executed = true;
  /* A value that was touched may have been edited in place, and then gets no twin. */
  harvest();
  size_t count = count_of(entries);
  char *unwatched[count + 1];
  for (size_t i = 0; i <= count; i++) {
    struct variable *variable = watched_variable(entries[i]);
    unwatched[i] = variable && !variable->read ? entry_of(variable) : entries[i];
    if (variable && unwatched[i] != entries[i]) owe(variable);
  }
  environ = unwatched;
  int result = execute_posix(module);
  environ = entries;
  void *values = result == 0 ? PyDict_GetItemString(PyModule_GetDict(module), "environ") : NULL;
  for (uint32_t i = 0; values && i < ledger->variable_count; i++) {
    if (is_owed(&ledger->variables[i])) swap_in_twin(values, &ledger->variables[i]);
  }
  return result;
}

static struct module_definition *define(void) {
  struct module_definition *posix = define_posix();
  if (execute_posix || !is_admitted(Py_GetVersion(), versions) || !posix ||
      posix->head.type != &PyModuleDef_Type || !same_text(posix->name, "posix")) {
    return posix;
  }
  for (struct slot *slot = posix->slots; slot && slot->kind && !execute_posix; slot++) {
    if (slot->kind != EXECUTION_SLOT) continue;
    execute_posix = slot->function;
    slot->function = execute;
  }
  return posix;
}

static bool is_running(void) {
  return &PyImport_Inittab && PyImport_Inittab && &PyBytes_Type && &PyModuleDef_Type &&
         Py_GetVersion && PyBytes_FromStringAndSize && PyModule_GetDict && PyDict_GetItemString &&
         PyDict_GetItem && PyDict_SetItem && Py_DecRef;
}

static void attach(void) {
  for (struct built_in *module = PyImport_Inittab; module->name && !define_posix; module++) {
    if (!same_text(module->name, "posix")) continue;
    define_posix = module->define;
    module->define = define;
  }
}

const struct runtime python_runtime = {is_running, attach};
