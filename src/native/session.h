// The part of a native scan that runs on the JavaScript thread. A session turns instructions from
// JavaScript into jobs for the thread pool. For each batch of entries (a block), the session also
// keeps a list of the directories that the batch refers to. JavaScript knows jobs and directory
// lists by number: a job's number is its `slot`, and a list's number is its `handle`.
#pragma once

#include "client.h"

// Must match `Opcode` in addon.ts, which lists each opcode's operands.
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
// Collects the jobs' replies into `session->replies`. A job ends when its final reply is collected.
// The caller must call session_submit next.
int session_collect(struct session *session);

void session_close(struct session *session);

// Describes a directory that a different scan has already read, so its device and inode are known.
struct known_directory {
  int32_t parent; // The parent directory's handle, or -1 for the working directory.
  const char *name;
  bool follow, must_be_same;
  uint64_t device;
  uint64_t inode;
};

// Registers a directory with this session, without opening the directory. Returns a handle by which
// JavaScript can refer to the directory, or -1 when memory has run out.
int32_t session_add_directory(struct session *session, const struct known_directory *known);
