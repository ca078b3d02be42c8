// The threads of one scan. They work on a queue of jobs that the JavaScript thread, the caller, puts
// in order and replaces as a whole. The caller itself never touches a file system, so nothing that
// hangs can keep it from printing.
#pragma once

#include "job.h"

struct pool;

// `notify` is called from a worker, once for each pool_arm that returned false.
struct pool *pool_create(void (*notify)(void *), void *context);

// The scan's options must be set before the first pool_replace_queue.
struct scan *pool_scan(struct pool *pool);

// Cancels all work and ends the threads. A thread that hangs frees the pool when it returns.
void pool_close(struct pool *pool);

// Takes ownership of `queue`, which is from malloc and has the most urgent job first. Its jobs must
// stay alive until it is replaced. Returns an errno if there is work and no thread could be
// started.
int pool_replace_queue(struct pool *pool, struct job **queue, size_t length, unsigned workers);

// Blocks until there is plenty of output, or after COALESCE_MS any. Returns false on a timeout.
bool pool_wait(struct pool *pool, long milliseconds);

// Returns true if there is output to collect now. Otherwise `notify` will be called when there is.
// With `eager`, any amount of output counts.
bool pool_arm(struct pool *pool, bool eager);

// Makes each job that is held up by an open leave that directory as a hole.
void pool_skip_stalled(struct pool *pool);

// How many runs since the last pool_collect were as fast as a cached read, and how many were
// slower.
struct latency_counts {
  uint32_t fast, slow;
};

// Calls `take` for each job that has a reply ready. Returns 0 or an errno.
int pool_collect(struct pool *pool, int (*take)(void *, struct job *), void *context,
                 struct latency_counts *latencies);
