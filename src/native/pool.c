#include "pool.h"

#include <signal.h>
#include <stddef.h>
#include <sys/resource.h>
#include <time.h>

enum {
  // A job that has read about this much has a full block.
  BLOCK_BYTES = 192 * 1024,
  // The first few jobs may read this far ahead, and the others one block. This is how a slow
  // consumer stops the scan.
  URGENT_JOBS = 4,
  MAX_URGENT_BYTES = 1 << 20,
  // The caller checks its memory budget between collections, so one must not bring much more than this.
  MAX_COLLECT_BYTES = 1 << 20,
  // This many ready jobs justify waking the caller, however long the queue.
  MANY_JOBS = 16,
  // A run is slow if it takes longer than this. A cached read takes far less, even with a stat for
  // each entry.
  SLOW_MICROSECONDS = 250,
  MICROSECONDS_PER_ENTRY = 10,
  // Linux stalls a threaded process for milliseconds when its descriptor table grows past 64.
  KEPT_DESCRIPTORS = 32,
  // The workers and the cache may each use the descriptor limit divided by this.
  DESCRIPTOR_SHARE = 8,
  // How long to wait for plenty of output before accepting any. Must match COALESCE_MS in
  // src/read/native-reader.ts.
  COALESCE_MS = 4,
  MAX_CLOSE_WAIT_MS = 20,
  STACK_SIZE = 256 * 1024,
};

// Locks are held for less time than it takes to sleep, so where possible a thread spins first.
#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#define ADAPTIVE_LOCK PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#else
#define ADAPTIVE_LOCK PTHREAD_MUTEX_INITIALIZER
#endif

struct pool {
  void (*notify)(void *);
  void *context;

  pthread_mutex_t lock; // Guards everything below except `scan`.
  pthread_cond_t work_available;
  pthread_cond_t caller_wakeup;

  struct job **queue;
  size_t queue_length;
  int failure;
  struct latency_counts latencies;

  unsigned workers, threads, running;
  unsigned max_running; // Lowered when descriptors or threads run out.
  enum { CALLER_BUSY, CALLER_BLOCKED, CALLER_ARMED, CALLER_GONE } caller;
  bool eager; // Whether the caller has waited long enough to take any output at all.

  struct scan scan;
};

static struct timespec deadline_after(long milliseconds) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  time.tv_nsec += milliseconds % 1000 * 1000000;
  time.tv_sec += milliseconds / 1000 + time.tv_nsec / 1000000000;
  time.tv_nsec %= 1000000000;
  return time;
}

static uint64_t microseconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static void destroy(struct pool *pool) {
  free(pool->queue);
  pthread_cond_destroy(&pool->work_available);
  pthread_cond_destroy(&pool->caller_wakeup);
  pthread_mutex_destroy(&pool->scan.cache.lock);
  pthread_mutex_destroy(&pool->lock);
  free(pool);
}

// ---- Under the lock

static struct job *first_job_with_work(const struct pool *pool) {
  for (size_t i = 0; i < pool->queue_length; i++) {
    struct job *job = pool->queue[i];
    if (job->has_work && job->bytes_ahead < (i < URGENT_JOBS ? MAX_URGENT_BYTES : BLOCK_BYTES)) {
      return job;
    }
  }
  return NULL;
}

static struct job *next_job(const struct pool *pool) {
  bool is_below_limit = pool->running < pool->workers && pool->running < pool->max_running;
  return is_below_limit && !pool->failure ? first_job_with_work(pool) : NULL;
}

static bool is_due(const struct pool *pool, const struct job *job) {
  return job->has_output && (job->is_complete || job->bytes_ahead >= BLOCK_BYTES || pool->eager);
}

// A wake-up costs about as much as a read. So the caller sleeps until there is a full block or much
// of the queue is done, which still leaves it time to refill the queue.
static bool worth_collecting(const struct pool *pool) {
  size_t due = 0;
  for (size_t i = 0; i < pool->queue_length; i++) {
    if (!is_due(pool, pool->queue[i])) continue;
    if (pool->eager || pool->queue[i]->bytes_ahead >= BLOCK_BYTES) return true;
    due++;
  }
  return pool->failure || (due > 0 && (due >= MANY_JOBS || due * 2 >= pool->queue_length ||
                                       !first_job_with_work(pool)));
}

static void wake_caller(struct pool *pool) {
  if (pool->scan.cancelled || pool->caller == CALLER_BUSY || !worth_collecting(pool)) return;
  if (pool->caller == CALLER_ARMED) pool->notify(pool->context);
  else pthread_cond_signal(&pool->caller_wakeup);
  pool->caller = CALLER_BUSY;
}

static void *work(void *argument);

static int start_thread(struct pool *pool) {
  // Not calloc, which might touch all the pages of `records`.
  struct worker *worker = malloc(sizeof *worker);
  pthread_attr_t attributes;
  if (!worker || pthread_attr_init(&attributes) != 0) {
    free(worker);
    return ENOMEM;
  }
  memset(worker, 0, offsetof(struct worker, records));
  worker->pool = pool;
  worker->scan = &pool->scan;
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);

  // Signals belong to the host program's threads.
  sigset_t all, previous;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &previous);
  pthread_t thread;
  int error = pthread_create(&thread, &attributes, work, worker);
  pthread_sigmask(SIG_SETMASK, &previous, NULL);
  pthread_attr_destroy(&attributes);
  if (error) free(worker);
  else pool->threads++;
  return error;
}

// Wakes or starts one more thread if there is work for it. That thread then does the same, so the
// pool grows only as far as there are directories to read in parallel.
static int wake_worker(struct pool *pool) {
  if (!next_job(pool)) return 0;
  if (pool->threads > pool->running) return pthread_cond_signal(&pool->work_available);
  int error = start_thread(pool);
  if (!error || pool->threads == 0) return error;
  pool->max_running = pool->threads; // A smaller pool will do.
  return 0;
}

// Runs a job with the lock released. When descriptors run out, it lowers `max_running` and retries.
// The failure is final only if the job was running alone.
static void run(struct pool *pool, struct worker *worker, struct job *job) {
  for (;;) {
    worker->may_retry = pool->max_running > 1;
    pool->running++;
    wake_worker(pool);
    wake_caller(pool);
    pthread_mutex_unlock(&pool->lock);
    uint64_t start = microseconds_now();
    // The methods are in subtree.c and request.c.
    struct outcome outcome = job->methods->run(job, worker);
    bool is_slow =
        microseconds_now() - start > SLOW_MICROSECONDS + outcome.entries * MICROSECONDS_PER_ENTRY;
    pthread_mutex_lock(&pool->lock);
    pool->running--;
    *(is_slow ? &pool->latencies.slow : &pool->latencies.fast) += 1;
    if (outcome.error == ENOMEM) pool->failure = ENOMEM;
    if (pool->max_running < pool->threads) pthread_cond_broadcast(&pool->work_available);
    if (!worker->may_retry || pool->scan.cancelled || !lacks_descriptors(outcome.error)) return;

    if (pool->running < pool->max_running) pool->max_running = pool->running ? pool->running : 1;
    while (pool->running >= pool->max_running && !pool->scan.cancelled) {
      pthread_cond_wait(&pool->work_available, &pool->lock);
    }
  }
}

static void *work(void *argument) {
  struct worker *worker = argument;
  struct pool *pool = worker->pool;

  pthread_mutex_lock(&pool->lock);
  while (!pool->scan.cancelled) {
    struct job *job = next_job(pool);
    if (!job) {
      wake_caller(pool);
      pthread_cond_wait(&pool->work_available, &pool->lock);
      continue;
    }
    atomic_fetch_add(&job->references, 1);
    job->methods->claim(job, worker);
    run(pool, worker, job);
    job->methods->publish(job, worker);
    job_release(job);
  }
  entries_free(&worker->entries);
  free(worker->text.data);
  free(worker);

  bool is_last_user = --pool->threads == 0 && pool->caller == CALLER_GONE;
  pthread_cond_signal(&pool->caller_wakeup);
  pthread_mutex_unlock(&pool->lock);
  if (is_last_user) destroy(pool);
  return NULL;
}

// ---- The caller's side

static unsigned descriptor_share(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur > 65536) limit.rlim_cur = 65536;
  return limit.rlim_cur < DESCRIPTOR_SHARE ? 1 : limit.rlim_cur / DESCRIPTOR_SHARE;
}

struct pool *pool_create(void (*notify)(void *), void *context) {
  struct pool *pool = calloc(1, sizeof *pool);
  if (!pool) return NULL;
  pool->notify = notify;
  pool->context = context;
  pool->lock = pool->scan.cache.lock = (pthread_mutex_t)ADAPTIVE_LOCK;
  pool->work_available = pool->caller_wakeup = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
  pool->max_running = descriptor_share();
  pool->scan.cache.budget = pool->max_running < KEPT_DESCRIPTORS ? pool->max_running : KEPT_DESCRIPTORS;
  return pool;
}

struct scan *pool_scan(struct pool *pool) {
  return &pool->scan;
}

void pool_close(struct pool *pool) {
  struct timespec deadline = deadline_after(MAX_CLOSE_WAIT_MS);
  pthread_mutex_lock(&pool->lock);
  pool->scan.cancelled = true;
  pthread_cond_broadcast(&pool->work_available);
  while (pool->threads > 0) {
    if (pthread_cond_timedwait(&pool->caller_wakeup, &pool->lock, &deadline) != 0) break;
  }
  pool->caller = CALLER_GONE;
  bool is_last_user = pool->threads == 0;
  pthread_mutex_unlock(&pool->lock);
  if (is_last_user) destroy(pool);
}

int pool_replace_queue(struct pool *pool, struct job **queue, size_t length, unsigned workers) {
  pthread_mutex_lock(&pool->lock);
  free(pool->queue);
  pool->queue = queue;
  pool->queue_length = length;
  pool->workers = workers;
  // A large pool means slow reads, where reopening a parent costs far more than the stall of
  // growing the descriptor table.
  unsigned wanted = workers > KEPT_DESCRIPTORS ? workers : KEPT_DESCRIPTORS;
  if (wanted <= pool->max_running) pool->scan.cache.budget = wanted;
  int error = wake_worker(pool);
  pthread_mutex_unlock(&pool->lock);
  return error;
}

bool pool_wait(struct pool *pool, long milliseconds) {
  struct timespec deadlines[] = {deadline_after(COALESCE_MS), deadline_after(milliseconds)};
  pthread_mutex_lock(&pool->lock);
  pool->eager = false;
  for (size_t passed = 0; passed < 2 && !worth_collecting(pool);) {
    pool->caller = CALLER_BLOCKED;
    if (pthread_cond_timedwait(&pool->caller_wakeup, &pool->lock, &deadlines[passed]) != 0) passed++;
    pool->eager = passed > 0;
  }
  pool->caller = CALLER_BUSY;
  bool ready = worth_collecting(pool);
  pthread_mutex_unlock(&pool->lock);
  return ready;
}

bool pool_arm(struct pool *pool, bool eager) {
  pthread_mutex_lock(&pool->lock);
  pool->eager = eager;
  bool ready = worth_collecting(pool);
  pool->caller = ready ? CALLER_BUSY : CALLER_ARMED;
  pthread_mutex_unlock(&pool->lock);
  return ready;
}

void pool_skip_stalled(struct pool *pool) {
  pthread_mutex_lock(&pool->lock);
  for (size_t i = 0; i < pool->queue_length; i++) {
    struct job *job = pool->queue[i];
    if (job->methods->skip_stalled) job->methods->skip_stalled(job);
  }
  pthread_mutex_unlock(&pool->lock);
}

int pool_collect(struct pool *pool, int (*take)(void *, struct job *), void *context,
                 struct latency_counts *latencies) {
  pthread_mutex_lock(&pool->lock);
  pool->caller = CALLER_BUSY;
  *latencies = pool->latencies;
  pool->latencies = (struct latency_counts){0};
  size_t bytes = 0;
  for (size_t i = 0; i < pool->queue_length && !pool->failure && bytes < MAX_COLLECT_BYTES; i++) {
    struct job *job = pool->queue[i];
    if (!is_due(pool, job)) continue;
    bytes += job->bytes_ahead < BLOCK_BYTES ? job->bytes_ahead : BLOCK_BYTES;
    pthread_mutex_unlock(&pool->lock);
    int error = take(context, job);
    pthread_mutex_lock(&pool->lock);
    if (error) pool->failure = error;
    else if (job->methods->resume) job->methods->resume(job);
  }
  // The workers go on while the caller handles the replies.
  wake_worker(pool);
  int error = pool->failure;
  pthread_mutex_unlock(&pool->lock);
  return error;
}
