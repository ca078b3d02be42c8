#include "pool.h"

enum {
  // A job hands its entries to JavaScript in batches. This many bytes count as a full batch.
  BLOCK_BYTES = 192 * 1024,
  // How far a job may read ahead of the output: MAX_URGENT_BYTES for the first URGENT_JOBS jobs in
  // the queue, and BLOCK_BYTES for the rest. These limits pause the scan when its consumer is slow.
  URGENT_JOBS = 4,
  MAX_URGENT_BYTES = 1 << 20,
  // The approximate limit on the bytes that one call of client_collect returns. The limit is needed
  // because JavaScript checks its memory budget only between calls.
  MAX_COLLECT_BYTES = 1 << 20,
  // Wake the JavaScript thread once this many jobs have replies ready, even if most queued jobs are
  // unfinished.
  MANY_JOBS = 16,
  // How long to wait for more output to accumulate before handing a small amount to JavaScript.
  // Must match COALESCE_MS in src/read/native-reader.ts.
  COALESCE_MS = 4,
};

// ---- Functions that are called with the pool's lock held

static struct job *first_job_with_work(const struct client *client) {
  for (size_t i = 0; i < client->queue_length; i++) {
    struct job *job = client->queue[i];
    if (job->has_work && job->bytes_ahead < (i < URGENT_JOBS ? MAX_URGENT_BYTES : BLOCK_BYTES)) {
      return job;
    }
  }
  return NULL;
}

struct job *client_next_job(const struct client *client) {
  return client->failure ? NULL : first_job_with_work(client);
}

static bool is_due(const struct client *client, const struct job *job) {
  return job->has_output && (job->is_complete || job->bytes_ahead >= BLOCK_BYTES || client->eager);
}

// Whether enough replies are ready to wake the JavaScript thread. A wake-up costs about as much as
// reading a directory, so wait for a full batch of entries, or for half of the queued jobs to
// finish. The unfinished half keeps the workers busy while JavaScript refills the queue.
static bool worth_collecting(const struct client *client) {
  size_t due = 0;
  for (size_t i = 0; i < client->queue_length; i++) {
    if (!is_due(client, client->queue[i])) continue;
    if (client->eager || client->queue[i]->bytes_ahead >= BLOCK_BYTES) return true;
    due++;
  }
  return client->failure || (due > 0 && (due >= MANY_JOBS || due * 2 >= client->queue_length ||
                                       !first_job_with_work(client)));
}

void client_wake_caller(struct client *client) {
  if (client->scan.cancelled || client->caller == CALLER_BUSY || !worth_collecting(client)) return;
  if (client->caller == CALLER_ARMED) client->notify(client->context);
  else condition_signal(&client->caller_wakeup);
  client->caller = CALLER_BUSY;
}

void client_destroy(struct client *client) {
  free(client->queue);
  condition_destroy(&client->caller_wakeup);
  free(client);
}

// ---- Functions that the JavaScript thread calls

struct client *client_create(void (*notify)(void *), void *context) {
  struct client *client = calloc(1, sizeof *client);
  if (!client) return NULL;
  client->notify = notify;
  client->context = context;
  client->caller_wakeup = (condition_t)CONDITION_INITIALIZER;
  lock_acquire(&pool_lock);
  pool_join();
  lock_release(&pool_lock);
  return client;
}

struct scan *client_scan(struct client *client) {
  return &client->scan;
}

void client_close(struct client *client) {
  lock_acquire(&pool_lock);
  pool_leave(client);
  client->caller = CALLER_GONE;
  if (client->running == 0) client_destroy(client);
  lock_release(&pool_lock);
}

int client_replace_queue(struct client *client, struct job **queue, size_t length, unsigned workers) {
  lock_acquire(&pool_lock);
  free(client->queue);
  client->queue = queue;
  client->queue_length = length;
  pool_set_workers(client, workers);
  int error = pool_offer_work(client);
  lock_release(&pool_lock);
  return error;
}

bool client_wait(struct client *client, long milliseconds) {
  uint64_t deadlines[] = {deadline_after(COALESCE_MS), deadline_after(milliseconds)};
  lock_acquire(&pool_lock);
  client->eager = false;
  for (size_t passed = 0; passed < 2 && !worth_collecting(client);) {
    client->caller = CALLER_BLOCKED;
    if (!condition_wait(&client->caller_wakeup, &pool_lock, deadlines[passed])) passed++;
    client->eager = passed > 0;
  }
  client->caller = CALLER_BUSY;
  bool ready = worth_collecting(client);
  lock_release(&pool_lock);
  return ready;
}

bool client_arm(struct client *client, bool eager) {
  lock_acquire(&pool_lock);
  client->eager = eager;
  bool ready = worth_collecting(client);
  client->caller = ready ? CALLER_BUSY : CALLER_ARMED;
  lock_release(&pool_lock);
  return ready;
}

bool client_skip_stalled(struct client *client) {
  lock_acquire(&pool_lock);
  for (size_t i = 0; i < client->queue_length; i++) {
    struct job *job = client->queue[i];
    if (job->methods->skip_stalled) job->methods->skip_stalled(job);
  }
  bool is_stuck = pool_is_stuck(client);
  lock_release(&pool_lock);
  return is_stuck;
}

int client_collect(struct client *client, int (*take)(void *, struct job *), void *context,
                 struct latency_counts *latencies) {
  lock_acquire(&pool_lock);
  client->caller = CALLER_BUSY;
  *latencies = client->latencies;
  client->latencies = (struct latency_counts){0};
  size_t bytes = 0;
  for (size_t i = 0; i < client->queue_length && !client->failure && bytes < MAX_COLLECT_BYTES; i++) {
    struct job *job = client->queue[i];
    if (!is_due(client, job)) continue;
    bytes += job->bytes_ahead < BLOCK_BYTES ? job->bytes_ahead : BLOCK_BYTES;
    lock_release(&pool_lock);
    int error = take(context, job);
    lock_acquire(&pool_lock);
    if (error) client->failure = error;
    else if (job->methods->resume) job->methods->resume(job);
  }
  // The workers go on while the JavaScript thread handles the replies.
  pool_offer_work(client);
  int error = client->failure;
  lock_release(&pool_lock);
  return error;
}
