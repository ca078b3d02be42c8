// A client is one scan's connection to the thread pool. The pool's threads work on the client's queue of
// jobs. The JavaScript thread, called the caller here, orders that queue and replaces it as a whole. The
// caller never touches a file system, so a call that hangs cannot keep the caller from printing.
#pragma once

#include "job.h"

struct client;

// A worker thread calls `notify` once after each call of client_arm that returned false.
struct client *client_create(void (*notify)(void *), void *context);

// The scan's options must be set before the first client_replace_queue.
struct scan *client_scan(struct client *client);

// Cancels all work. If a thread hangs in one of the jobs, that thread frees the client when it returns.
void client_close(struct client *client);

// Takes ownership of `queue`, which is from malloc and has the most urgent job first. The jobs must
// stay alive until the queue is replaced. Returns an errno if there is work and no thread could be
// started.
int client_replace_queue(struct client *client, struct job **queue, size_t length, unsigned workers);

// Blocks until there is enough output to be worth collecting. After COALESCE_MS, any output is enough.
// Returns false on a timeout.
bool client_wait(struct client *client, long milliseconds);

// Returns true if there is output to collect now. Otherwise `notify` will be called when output is ready.
// With `eager`, any amount of output counts.
bool client_arm(struct client *client, bool eager);

// Stops waiting for each directory whose open has not returned, and leaves that directory unread. Returns
// whether any job seems to hang. If no job hangs, the client is only waiting behind other scans.
bool client_skip_stalled(struct client *client);

// Counts the jobs that have run since the last client_collect. A job is fast if it took no longer than
// a read from the kernel's cache would.
struct latency_counts {
  uint32_t fast, slow;
};

// Calls `take` for each job that has a reply ready. Returns 0 or an errno.
int client_collect(struct client *client, int (*take)(void *, struct job *), void *context,
                 struct latency_counts *latencies);
