// A client is one scan's connection to the thread pool. The pool's threads work on the client's
// queue of jobs. The JavaScript thread (the "caller") orders that queue and replaces it as a whole.
// The JavaScript thread never touches a file system, so it can go on printing even if a file system
// call hangs.
#pragma once

#include "job.h"

struct client;

// Creates a client. Each time client_arm returns false, a worker thread later calls `notify` once,
// when output is ready.
struct client *client_create(void (*notify)(void *), void *context);

// The scan's options must be set before the first client_replace_queue.
struct scan *client_scan(struct client *client);

// Cancels all work and frees the client. If a worker thread is stuck in one of the client's jobs,
// that thread frees the client once the job returns.
void client_close(struct client *client);

// Takes ownership of `queue`, which is from malloc and has the most urgent job first. The jobs must
// stay alive until the queue is replaced. Returns an errno if there is work and no thread could be
// started.
int client_replace_queue(struct client *client, struct job **queue, size_t length, unsigned workers);

// Blocks until there is enough output to be worth collecting. After COALESCE_MS, any output is enough.
// Returns false on a timeout.
bool client_wait(struct client *client, long milliseconds);

// Returns true if enough output is ready to collect now. If not, returns false and arranges for the
// `notify` callback to be called when enough is ready. With `eager`, any output is enough.
bool client_arm(struct client *client, bool eager);

// Gives up on each directory whose open call has not returned, and leaves that directory unread.
// Returns true if one of this scan's jobs seems to hang. Returns false if the scan is only waiting
// for a free thread, because other scans are using the pool.
bool client_skip_stalled(struct client *client);

// Counts the jobs that have run since the last client_collect. A job is fast if it took no longer than
// a read from the kernel's cache would.
struct latency_counts {
  uint32_t fast, slow;
};

// Calls `take` for each job that has a reply ready. Returns 0 or an errno.
int client_collect(struct client *client, int (*take)(void *, struct job *), void *context,
                 struct latency_counts *latencies);
