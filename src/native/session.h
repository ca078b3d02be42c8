// The JavaScript thread's side of a pool: it turns commands into directories and tasks, which
// JavaScript names by slot number.
#pragma once

#include "pool.h"

// As `Command` in src/native/addon.ts.
enum command_kind {
  COMMAND_OPEN,        // The argument is the parent's slot, or -1 for the working directory.
  COMMAND_OPEN_FOLLOW, // The same, through a link if the name is one.
  COMMAND_CLOSE,
  COMMAND_LIST, // From here on, tasks. The argument is a set of metadata fields.
};

struct command {
  int32_t kind;
  int32_t slot;
  int32_t argument;
  int32_t text_size; // How much of the accompanying text is this command's.
};

struct submission {
  const struct command *commands;
  size_t command_count;
  const char *text;
  const int32_t *ranked_slots;
  size_t ranked_count;
  unsigned workers;
};

struct session {
  struct pool *pool;
  struct buffer slots;
  struct buffer closed; // Directories that the current queue may still point to.
  struct buffer replies;
  uint32_t last_serial;
};

// Returns 0 or an errno.
int session_submit(struct session *session, const struct submission *submission);

// Fills `session->replies`, which must be empty. Those for closed directories get NO_SLOT.
// Returns 0 or an errno.
int session_collect(struct session *session);

void session_close(struct session *session);
