// One scan's use of the pool. The pool's threads work on a queue of jobs that the JavaScript thread, the
// caller, puts in order and replaces as a whole. The caller itself never touches a file system, so nothing
// that hangs can keep it from printing.
#pragma once

#include "job.h"

struct client;

// `notify` is called from a worker, once for each client_arm that returned false.
struct client *client_create(void (*notify)(void *), void *context);

// The scan's options must be set before the first client_replace_queue.
struct scan *client_scan(struct client *client);

// Cancels all work. If a thread hangs in one of the jobs, that thread frees the client when it returns.
void client_close(struct client *client);

// Takes ownership of `queue`, which is from malloc and has the most urgent job first. Its jobs must
// stay alive until it is replaced. Returns an errno if there is work and no thread could be
// started.
int client_replace_queue(struct client *client, struct job **queue, size_t length, unsigned workers);

// Blocks until there is plenty of output, or after COALESCE_MS any. Returns false on a timeout.
bool client_wait(struct client *client, long milliseconds);

// Returns true if there is output to collect now. Otherwise `notify` will be called when there is.
// With `eager`, any amount of output counts.
bool client_arm(struct client *client, bool eager);

// Makes each job that is held up by an open leave that directory as a hole. Returns whether any
// job seems to hang; the client may also just be waiting for its turn.
bool client_skip_stalled(struct client *client);

// How many runs since the last client_collect were as fast as a cached read, and how many were
// slower.
struct latency_counts {
  uint32_t fast, slow;
};

// Calls `take` for each job that has a reply ready. Returns 0 or an errno.
int client_collect(struct client *client, int (*take)(void *, struct job *), void *context,
                 struct latency_counts *latencies);
