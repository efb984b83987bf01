#include "calls.h"

#include <sys/ipc.h>

#include "actor.h"
#include "blind_spot.h"
#include "caller.h"
#include "family.h"
#include "file_calls.h"
#include "keeper_link.h"
#include "peers.h"
#include "processes.h"
#include "program.h"
#include "ranges.h"
#include "read_list.h"
#include "report.h"
#include "tracees.h"

static bool wanted_namespace, listed_processes;

/* A JVM asks as it starts, on a thread of its own, which other JVMs are still there. */
static bool is_main_thread(long thread) {
  const char *leader = field_of(in_process(thread, "/status"), "\nTgid:\t");
  return leader && (long)parse_number(leader) == thread;
}

/* The signal 0 only asks whether the process is there. */
static bool reaches_outsider(const struct call *call, long caller, const __u64 *values) {
  int target = (int)values[call->directory];
  if (call->flags != NONE && !(int)values[call->flags] &&
      (target <= 0 || call->effect == SIGNAL_BY_DESCRIPTOR || !is_main_thread(caller) ||
       is_build(target)))
    return false;

  if (call->effect == SIGNAL_BY_DESCRIPTOR) return names_outsider(caller, target);
  if (target > 0 || call->number != SYS_kill) return is_outsider(target);
  return target == -1 || has_outsider(target ? -target : KERNEL(SYS_getpgid, caller));
}

static bool is_jvm(long thread) {
  const char *leader = field_of(in_process(thread, "/status"), "\nTgid:\t");
  const char *name = leader ? name_of_process((long)parse_number(leader)) : NULL;
  return name && same_text(name, "java");
}

/* A JVM finds its own children by going through all processes. For tests, the plugin decides by
 * their code whether they wanted more. */
static void observe_look_at_process(const struct call *call, long caller) {
  static long lister, reached;
  long pid = take_walked_process();
  if (pid == ALL_PROCESSES && expects_tests() && is_jvm(caller)) {
    lister = caller;
    if (call->effect == LIST)
      listed_processes = true;
    else if (call->effect == OPEN)
      reached = 0;
  } else if (caller == lister && listed_processes && pid >= reached && pid > 0) {
    /* The numbers rise for as long as it goes through the list. */
    reached = pid;
  } else if (pid == ALL_PROCESSES ? call->effect == LIST : is_outsider(pid) && !is_build(pid)) {
    note_contact(OTHER_PROCESS, "");
  }
}

bool observe_call(long caller, const struct seccomp_data *data) {
  const struct call *call = find_call(data->nr);
  if (data->arch != OWN_ARCHITECTURE || data->nr >= X32_CALLS) note_blind_spot(OTHER_ABI, "");
  if (is_newer_than_table(data->nr)) {
    char number[24];
    append_number(number, (unsigned)data->nr);
    note_blind_spot(NEWER_CALL, number);
  }
  if (!call || data->arch != OWN_ARCHITECTURE) return false;
  set_caller(caller);
  set_actor(caller);
  const __u64 *values = data->args;
  uint64_t flags = call->flags == NONE ? 0 : (uint32_t)values[call->flags];
  switch (call->effect) {
    case CONNECT:
    case BIND:
      observe_address(values[call->path], (uint32_t)values[call->path + 1],
                      call->effect == BIND ? (int)values[0] : CONNECTS);
      return call->effect == CONNECT;
    case SEND:
    case SEND_MANY:
      observe_messages(values[call->path], call->effect == SEND ? 1 : (uint32_t)values[2]);
      return true;
    case SIGNAL:
    case SIGNAL_BY_DESCRIPTOR:
      if (reaches_outsider(call, caller, values)) note_contact(OTHER_PROCESS, "");
      return false;
    case SHARE_BY_KEY:
    case SHARE:
      if (call->effect == SHARE || (key_t)values[0] != IPC_PRIVATE) note_contact(SHARED_OBJECT, "");
      return false;
    case ADMINISTER:
      note_contact(SYSTEM, "");
      return false;
    case WAIT:
      return true;
    case SOCKET:
      note_network_wanted();
      return false;
    case NAMESPACE:
      wanted_namespace = true;
      return false;
    case REMOUNT:
      note_blind_spot(OTHER_MOUNTS, "");
      return false;
    case RENAME:
    case HARD_LINK:
      observe_move(call, values, flags);
      return false;
    case EXECUTE:
      observe_path(call, data, flags);
      if (took_program() && !has_keeper())
        prepare_for_program(caller, passes_observer(values[call->path + 2]));
      forget_actor(caller);
      return false;
    default: {
      bool can_block = observe_path(call, data, flags);
      observe_look_at_process(call, caller);
      return can_block;
    }
  }
}

void report_calls(const char *file) {
  end_read_list();
  enum blind_spot blind_spot = first_blind_spot();
  bool started = blind_spot == SEES_ALL || blind_spot > LISTENER_TAKEN;
  if (started && !write_tree(file)) return;
  if (is_tree_full()) blind_spot = TOO_MANY_PATHS;
  report_number('F', blind_spot_subject(), blind_spot);
  report_peers();
  report_ranges();
  if (was_write_cut()) report_number('D', "", 0);
  if (listed_processes) report_number('Q', "", 0);
  if (wanted_namespace) report_number('U', "", 0);
}
