#include "pool.h"

#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <time.h>

enum {
  // Workers rest when this much lies uncollected, so a slow consumer stops the scan.
  REPLY_BYTES_LIMIT = 1 << 20,
  // Linux stalls a threaded process for milliseconds when its descriptor table grows past 64.
  IDLE_DESCRIPTORS = 32,
  // Of the process's descriptors, workers and the cache may each take one in this many.
  DESCRIPTOR_SHARE = 8,
  PATIENCE_MS = 2,
  CLOSE_WAIT_MS = 20,
  STACK_SIZE = 256 * 1024,
};

// Locks are held for less time than it takes to sleep, so where possible a thread spins first.
#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#define BRIEF_LOCK PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#else
#define BRIEF_LOCK PTHREAD_MUTEX_INITIALIZER
#endif

struct pool {
  struct read_options options;
  struct descriptor_cache cache;
  atomic_bool closing;
  void (*notify)(void *);
  void *context;

  pthread_mutex_t lock; // Guards all below.
  pthread_cond_t work_available;
  pthread_cond_t caller_wanted;

  struct directory **queue;
  size_t queue_length, queue_next;

  struct buffer replies;
  int lost_reply;

  unsigned workers, threads, running;
  unsigned ceiling; // The most tasks at once that descriptors allow.
  enum { CALLER_BUSY, CALLER_BLOCKED, CALLER_ARMED, CALLER_GONE } caller;
  bool eager;

  struct worker *assistant; // The caller's, once it has asked to assist.
  bool assisted;            // Whether the caller now does one worker's share.
};

static struct timespec in_milliseconds(long milliseconds) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  time.tv_nsec += milliseconds * 1000000;
  time.tv_sec += time.tv_nsec / 1000000000;
  time.tv_nsec %= 1000000000;
  return time;
}

static void destroy(struct pool *pool) {
  free(pool->replies.data);
  free(pool->queue);
  if (pool->assistant) worker_free(pool->assistant);
  pthread_cond_destroy(&pool->work_available);
  pthread_cond_destroy(&pool->caller_wanted);
  pthread_mutex_destroy(&pool->cache.lock);
  pthread_mutex_destroy(&pool->lock);
  free(pool);
}

// A wake-up costs about as much as a read, so the caller sleeps until half the queue is done:
// late enough to get many replies, early enough to refill it before the workers run dry.
static bool worth_collecting(const struct pool *pool) {
  if (pool->lost_reply) return true;
  if (pool->replies.length == 0) return false;
  return pool->eager || pool->queue_next * 2 >= pool->queue_length ||
         pool->replies.length >= REPLY_BYTES_LIMIT / 2;
}

static void deliver(struct pool *pool, const struct reply *reply) {
  void *place = reply ? buffer_extend(&pool->replies, reply->size) : NULL;
  if (place) memcpy(place, reply, reply->size);
  else pool->lost_reply = ENOMEM;

  if (pool->closing || pool->caller == CALLER_BUSY || !worth_collecting(pool)) return;
  if (pool->caller == CALLER_ARMED) pool->notify(pool->context);
  else pthread_cond_signal(&pool->caller_wanted);
  pool->caller = CALLER_BUSY;
}

static bool lacked_descriptors(const struct reply *reply) {
  return reply && reply->failed_step == FAILED_OPEN &&
         (reply->error == EMFILE || reply->error == ENFILE);
}

// Called with the lock held. When descriptors run out the pool narrows and tries again: only a
// task that fails with the pool to itself has really failed.
static struct reply *run(struct pool *pool, struct worker *worker, struct directory *directory) {
  for (;;) {
    bool alone = pool->ceiling == 1;
    pool->running++;
    pthread_mutex_unlock(&pool->lock);
    struct reply *reply = task_run(worker, directory);
    pthread_mutex_lock(&pool->lock);
    pool->running--;
    if (pool->ceiling < pool->threads) pthread_cond_broadcast(&pool->work_available);
    if (alone || pool->closing || !lacked_descriptors(reply)) return reply;

    if (pool->running < pool->ceiling) pool->ceiling = pool->running ? pool->running : 1;
    while (pool->running >= pool->ceiling && !pool->closing) {
      pthread_cond_wait(&pool->work_available, &pool->lock);
    }
  }
}

static bool may_start_task(const struct pool *pool) {
  return pool->queue_next < pool->queue_length && pool->running < pool->ceiling &&
         pool->replies.length < REPLY_BYTES_LIMIT;
}

static unsigned thread_limit(const struct pool *pool) {
  return pool->workers - pool->assisted;
}

static struct worker *worker_create(struct pool *pool) {
  struct worker *worker = calloc(1, sizeof *worker);
  if (!worker) return NULL;
  worker->pool = pool;
  worker->cache = &pool->cache;
  worker->options = &pool->options;
  worker->cancelled = &pool->closing;
  return worker;
}

static void *work(void *argument) {
  struct worker *worker = argument;
  struct pool *pool = worker->pool;

  pthread_mutex_lock(&pool->lock);
  while (!pool->closing) {
    if (!may_start_task(pool) || pool->running >= thread_limit(pool)) {
      pthread_cond_wait(&pool->work_available, &pool->lock);
      continue;
    }
    struct directory *directory = pool->queue[pool->queue_next++];
    if (!atomic_exchange(&directory->task_waits, false)) continue; // Begun from an earlier queue.
    directory_retain(directory);
    deliver(pool, run(pool, worker, directory));
    directory_release(&pool->cache, directory);
  }
  worker_free(worker);

  bool last_one_out = --pool->threads == 0 && pool->caller == CALLER_GONE;
  pthread_cond_signal(&pool->caller_wanted);
  pthread_mutex_unlock(&pool->lock);
  if (last_one_out) destroy(pool);
  return NULL;
}

static int start_thread(struct pool *pool) {
  struct worker *worker = worker_create(pool);
  pthread_attr_t attributes;
  if (!worker || pthread_attr_init(&attributes) != 0) {
    free(worker);
    return ENOMEM;
  }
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

static unsigned descriptor_share(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur > 65536) limit.rlim_cur = 65536;
  return limit.rlim_cur < DESCRIPTOR_SHARE ? 1 : limit.rlim_cur / DESCRIPTOR_SHARE;
}

struct pool *pool_create(struct read_options options, void (*notify)(void *), void *context) {
  struct pool *pool = malloc(sizeof *pool);
  if (!pool) return NULL;
  unsigned share = descriptor_share();
  *pool = (struct pool){
      .options = options,
      .cache = {.lock = BRIEF_LOCK,
                .budget = share < IDLE_DESCRIPTORS ? share : IDLE_DESCRIPTORS},
      .notify = notify,
      .context = context,
      .lock = BRIEF_LOCK,
      .work_available = PTHREAD_COND_INITIALIZER,
      .caller_wanted = PTHREAD_COND_INITIALIZER,
      .ceiling = share,
  };
  return pool;
}

void pool_close(struct pool *pool) {
  struct timespec deadline = in_milliseconds(CLOSE_WAIT_MS);
  pthread_mutex_lock(&pool->lock);
  pool->closing = true;
  pthread_cond_broadcast(&pool->work_available);
  while (pool->threads > 0) {
    if (pthread_cond_timedwait(&pool->caller_wanted, &pool->lock, &deadline) != 0) break;
  }
  pool->caller = CALLER_GONE;
  bool last_one_out = pool->threads == 0;
  pthread_mutex_unlock(&pool->lock);
  if (last_one_out) destroy(pool);
}

struct descriptor_cache *pool_cache(struct pool *pool) {
  return &pool->cache;
}

int pool_replace_queue(struct pool *pool, struct directory **queue, size_t length, unsigned workers) {
  pthread_mutex_lock(&pool->lock);
  free(pool->queue);
  pool->queue = queue;
  pool->queue_length = length;
  pool->queue_next = 0;
  pool->workers = workers;
  // A large pool is for slow reads, where opening a parent again costs far more than that stall.
  unsigned wanted = workers > IDLE_DESCRIPTORS ? workers : IDLE_DESCRIPTORS;
  if (wanted <= pool->ceiling) pool->cache.budget = wanted;

  int error = 0;
  while (!error && pool->threads < workers && pool->threads < length &&
         pool->threads < pool->ceiling) {
    error = start_thread(pool);
  }
  if (pool->threads > 0) error = 0; // A smaller pool will do.
  size_t taken_on = pool->running + pool->assisted;
  size_t wake_count = length > pool->assisted && workers > taken_on ? workers - taken_on : 0;
  if (wake_count > length) wake_count = length;
  pthread_mutex_unlock(&pool->lock);

  // One for each that may run. After slow reads there can be many more threads than that.
  for (size_t i = 0; i < wake_count; i++) pthread_cond_signal(&pool->work_available);
  return error;
}

int pool_collect(struct pool *pool, struct buffer *replies) {
  struct buffer empty = *replies;
  pthread_mutex_lock(&pool->lock);
  *replies = pool->replies;
  pool->replies = empty;
  int error = pool->lost_reply;
  pthread_mutex_unlock(&pool->lock);
  return error;
}

static bool has_passed(struct timespec deadline) {
  struct timespec now = in_milliseconds(0);
  return now.tv_sec != deadline.tv_sec ? now.tv_sec > deadline.tv_sec : now.tv_nsec > deadline.tv_nsec;
}

// Called with the lock held. Returns false if the next task is one that the caller must not risk.
static bool assist_once(struct pool *pool) {
  struct directory *directory = pool->queue[pool->queue_next++];
  if (!atomic_exchange(&directory->task_waits, false)) return true;
  pthread_mutex_unlock(&pool->lock);
  struct reply *reply = task_run(pool->assistant, directory);
  pthread_mutex_lock(&pool->lock);
  if (reply != TASK_DECLINED && !lacked_descriptors(reply)) {
    deliver(pool, reply);
    return true;
  }
  directory->task_waits = true;
  pool->queue[--pool->queue_next] = directory;
  return false;
}

bool pool_assist(struct pool *pool, bool may_read) {
  if (!pool->assistant && (pool->assistant = worker_create(pool))) pool->assistant->is_caller = true;
  struct timespec deadline = in_milliseconds(PATIENCE_MS);
  pthread_mutex_lock(&pool->lock);
  pool->eager = false;
  // Where descriptors have narrowed the pool, there is none to spare for one more reader.
  pool->assisted = may_read && pool->assistant && pool->ceiling >= pool->workers;
  while (pool->assisted && !worth_collecting(pool) && may_start_task(pool)) {
    pool->assisted = pool->running < pool->workers && assist_once(pool);
    pool->eager = has_passed(deadline);
  }
  if (!pool->assisted) pthread_cond_broadcast(&pool->work_available);
  // A reply that is about to come costs less to wait for here than through the event loop.
  for (int late = 0; !late && !worth_collecting(pool);) {
    pool->caller = CALLER_BLOCKED;
    late = pthread_cond_timedwait(&pool->caller_wanted, &pool->lock, &deadline);
    pool->eager |= late;
  }
  pool->caller = CALLER_BUSY;
  bool ready = worth_collecting(pool);
  pthread_mutex_unlock(&pool->lock);
  return ready;
}

void pool_wait(struct pool *pool) {
  struct timespec deadline = in_milliseconds(PATIENCE_MS);
  pthread_mutex_lock(&pool->lock);
  pool->eager = false;
  while (!worth_collecting(pool)) {
    pool->caller = CALLER_BLOCKED;
    if (pool->eager) pthread_cond_wait(&pool->caller_wanted, &pool->lock);
    else pool->eager = pthread_cond_timedwait(&pool->caller_wanted, &pool->lock, &deadline) != 0;
  }
  pool->caller = CALLER_BUSY;
  pthread_mutex_unlock(&pool->lock);
}

bool pool_arm(struct pool *pool, bool eager) {
  pthread_mutex_lock(&pool->lock);
  pool->eager = eager;
  bool ready = worth_collecting(pool);
  pool->caller = ready ? CALLER_BUSY : CALLER_ARMED;
  pthread_mutex_unlock(&pool->lock);
  return ready;
}
