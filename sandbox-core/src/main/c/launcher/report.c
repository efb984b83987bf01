#include "report.h"

static struct output out;

static long write_error;

void note_write_error(long error) { write_error = error; }

void flush(struct output *to) {
  for (size_t done = 0; to->fd >= 0 && done < to->used;) {
    long written = KERNEL(SYS_write, to->fd, to->buffer + done, to->used - done);
    if (written > 0) {
      done += (size_t)written;
    } else {
      note_write_error(written ? written : -EIO);
      KERNEL(SYS_ftruncate, to->fd, 0);
      KERNEL(SYS_close, to->fd);
      to->fd = -1;
    }
  }
  to->used = 0;
}

void put_bytes(struct output *to, const char *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) {
    if (to->used == sizeof to->buffer) flush(to);
    to->buffer[to->used++] = bytes[i];
  }
}

static void put(char byte) { put_bytes(&out, &byte, 1); }

static void put_text(const char *text, size_t length) {
  put_bytes(&out, text, length);
  put(0);
}

void report(char tag, const char *what, const char *detail) {
  put(tag);
  put_text(what, length_of(what));
  put_text(detail, length_of(detail));
}

void open_report(const char *path) {
  out.fd = open_file(path, O_WRONLY | O_CREAT | O_TRUNC);
  report('V', "", "1");
}

void report_number(char tag, const char *what, unsigned long number) {
  char digits[24];
  append_number(digits, number);
  report(tag, what, digits);
}

void report_ledger(struct ledger *ledger) {
  report_number('P', "", (uint32_t)ledger->pending);
  report_number('G', "", ledger->gap);
  ledger->greediest[sizeof ledger->greediest - 1] = 0;
  report_number('A', ledger->greediest, ledger->most_read);
  for (uint32_t i = 0; i < ledger->variable_count; i++) {
    const struct variable *variable = &ledger->variables[i];
    /* Listing the unread ones makes a lost record err on the safe side. */
    if (variable->read) continue;
    put('u');
    put_text(stored_text(ledger, variable->entry), variable->name_length);
    put(0);
  }
  for (uint32_t i = 0; i < NOTE_BUCKETS; i++) {
    if (!ledger->notes[i]) continue;
    const char *what = stored_text(ledger, ledger->notes[i]);
    report(ledger->text[ledger->notes[i]], what, what + length_of(what) + 1);
  }
}

void close_report(void) {
  if (write_error) report_number('L', "", (unsigned long)-write_error);
  report('Z', "", "");
  flush(&out);
}
