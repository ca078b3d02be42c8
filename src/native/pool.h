// The threads of one scan. They work on a queue of jobs that the JavaScript thread, the caller, puts
// in order and replaces as a whole. The caller itself never touches a file system, so nothing that
// hangs can keep it from printing.
#pragma once

#include "job.h"

struct pool;

// `notify` is called from a worker, once for each pool_arm that returned false.
struct pool *pool_create(void (*notify)(void *), void *context);

// Its options are to be set before the first queue.
struct scan *pool_scan(struct pool *pool);

// Cancels all work and ends the threads. One that hangs in a read frees the pool when it returns.
void pool_close(struct pool *pool);

// Takes over `queue`, from malloc, which has the most urgent job first. Its jobs must stay alive
// until it is replaced. Returns an errno if there is work and not one thread could be started.
int pool_replace_queue(struct pool *pool, struct job **queue, size_t length, unsigned workers);

// Blocks until there is output: much, if it comes quickly. Returns false if the time ran out first.
bool pool_wait(struct pool *pool, long milliseconds);

// Whether there is output to collect now; if not, `notify` will say when. With `eager` any will do.
bool pool_arm(struct pool *pool, bool eager);

// Has each job give up the open that it waits for, if it can.
void pool_skip_stalled(struct pool *pool);

// How many turns since the last call took about as long as reading from memory, and how many longer.
struct pace {
  uint32_t fast, slow;
};

// Calls `take` for each job that is due to give a reply. Returns 0 or an errno.
int pool_collect(struct pool *pool, int (*take)(void *, struct job *), void *context, struct pace *pace);
