// The work that a thread of the pool does for one directory.
#pragma once

#include "directory.h"
#include "reply.h"

struct read_options {
  bool sorted;         // Otherwise a huge directory comes in pieces.
  uint32_t stat_types; // A bit for each d_type whose metadata comes with the listing.
};

// One thread's view of its pool, and its reusable memory.
struct worker {
  struct pool *pool;
  bool is_caller; // The JavaScript thread, which must not hang on a network.
  struct descriptor_cache *cache;
  const struct read_options *options;
  const atomic_bool *cancelled;
  struct entries entries;
  struct buffer reply;
  struct buffer rows, text; // For answers.
  struct dirstream_block block;
};

void worker_free(struct worker *worker);

// What the caller gets for a task that may leave the local disk.
#define TASK_DECLINED ((struct reply *)-1)

// Each returns a reply that lasts until the worker's next task, or NULL when memory has run out.
struct reply *task_run(struct worker *worker, struct directory *directory);
struct reply *task_list(struct worker *worker, struct directory *directory);
struct reply *task_answer(struct worker *worker, struct directory *directory);
struct reply *task_fail_to_open(struct worker *worker, int error);
