// The JavaScript thread's side of one scan. A session turns instructions into jobs, and keeps the
// directories of each block. JavaScript refers to a job by a number called its slot, and to a block's
// directories by a number called their handle.
#pragma once

#include "client.h"

// Must match `Opcode` in addon.ts, which lists the operands of each.
enum opcode { OP_READ_SUBTREE, OP_REQUEST, OP_CANCEL, OP_RELEASE, OP_STOP_AT_INODE };

struct submission {
  const int32_t *instructions, *instructions_end;
  const char *text; // The instructions' texts, one after another.
  const int32_t *slots; // The numbers of the jobs in the new queue.
  size_t slot_count;
  unsigned workers;
};

struct session {
  struct client *client;
  struct directory *working_directory;
  struct buffer jobs;         // The jobs, indexed by the number that JavaScript gave each job.
  struct buffer retired_jobs; // Ended jobs that the current queue may still point to.
  struct buffer blocks;       // The directories of each block, indexed by the block's handle.
  struct buffer free_handles;
  struct reply_writer writer;
  struct buffer replies; // A struct latency_counts, then the replies.
};

// The next three functions return 0 or an errno.
int session_open(struct session *session, void (*notify)(void *), void *context);
int session_submit(struct session *session, const struct submission *submission);
// Fills `session->replies`, and ends each job whose last reply is among them. session_submit must be called
// next.
int session_collect(struct session *session);

void session_close(struct session *session);

// A directory that another session has read.
struct known_directory {
  int32_t parent; // The parent directory's handle, or -1 for the working directory.
  const char *name;
  bool follow, must_be_same;
  uint64_t device;
  uint64_t inode;
};

// Stores `known` as row 0 of a new table of directories, without opening the directory. Returns the table's
// handle, or -1 when memory has run out.
int32_t session_add_directory(struct session *session, const struct known_directory *known);
