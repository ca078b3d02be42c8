// The process's one thread pool. Every scan, from any JavaScript thread, is a client of this pool,
// and the clients take turns. A JavaScript thread calls the pool only through client.c.
#pragma once

#include "client.h"

// Guards the pool and all its clients.
extern lock_t pool_lock;

struct client {
  void (*notify)(void *);
  void *context;
  condition_t caller_wakeup;
  enum { CALLER_BUSY, CALLER_BLOCKED, CALLER_ARMED, CALLER_GONE } caller;
  bool eager; // Whether the JavaScript thread has waited long enough to accept any amount of output.

  struct job **queue; // The most urgent job is first.
  size_t queue_length;
  int failure;
  struct latency_counts latencies;

  unsigned workers; // How many of the client's jobs may run at once.
  unsigned running;
  // Whether this client is in the linked list of clients that may have work.
  bool is_listed;
  struct client *previous, *next; // The neighbours in that list.
  uint64_t turn_microseconds; // How long the client's jobs have run in this turn.
  long waited_milliseconds;   // How long a job has waited for a descriptor that others hold.

  struct scan scan;
};

// client.c defines these functions for the pool. The caller must hold the pool's lock.
struct job *client_next_job(const struct client *client);
void client_wake_caller(struct client *client);
void client_destroy(struct client *client);

// pool.c defines the remaining functions. The caller must hold the pool's lock.
void pool_join(void);
// Cancels the client's work. The pool's threads end when its last client leaves.
void pool_leave(struct client *client);
void pool_set_workers(struct client *client, unsigned workers);
// Tells the pool that the client may have new work. Returns an errno if the pool has no thread and
// cannot start one.
int pool_offer_work(struct client *client);
// Whether one of the client's jobs seems to hang.
bool pool_is_stuck(const struct client *client);
