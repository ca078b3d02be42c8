// The thread pool that all scans share. Each scan connects as a client, and asks for a number of
// workers. The largest such number is the limit on parallel jobs. A thread that hangs does not
// count towards the limit, so a dead mount holds up no other scan.
#include "pool.h"

#include <stddef.h>

enum {
  MAX_WORKERS = 256, // Must match src/library/builder.ts.
  // The threshold for a slow read: SLOW_MICROSECONDS, plus MICROSECONDS_PER_ENTRY for each
  // directory entry that was read. A read from the kernel's cache takes far less, even with a stat
  // for each entry.
  SLOW_MICROSECONDS = 250,
  MICROSECONDS_PER_ENTRY = 10,
  STUCK_MS = 50,
  // Scans take turns to use the pool, and a turn ends once the scan's jobs have run for this long.
  // With shorter turns, other scans would evict a scan's cached directories before it used them.
  TURN_MICROSECONDS = 5000,
  // How many directories the cache keeps open. The number is small because Linux stalls a threaded process
  // for milliseconds when its descriptor table grows past 64.
  KEPT_DESCRIPTORS = 32,
  // The worker threads may use 1/DESCRIPTOR_SHARE of the process's descriptor limit. The cache of
  // open directories may use the same amount.
  DESCRIPTOR_SHARE = 8,
  // How long a job keeps retrying when code outside the thread pool has used up all file
  // descriptors. Must match src/read/shortage.ts.
  MAX_SHORTAGE_MS = 2000,
  RETRY_MS = 10,
  // Running out of descriptors lowers the limit on parallel jobs. The limit rises again by 1 each
  // time that this many jobs have run without such a shortage.
  RUNS_TO_WIDEN = 256,
  IDLE_MS = 1000,
  MAX_CLOSE_WAIT_MS = 20,
  STACK_SIZE = 256 * 1024,
};

lock_t pool_lock = LOCK_INITIALIZER;

static struct {
  condition_t work_available;
  condition_t run_ended; // Wakes the jobs that wait for a descriptor, and a client that is closing.

  unsigned clients;
  unsigned asking[MAX_WORKERS + 1]; // How many clients ask for each number of workers.
  unsigned most_asked;
  struct client *first, *last; // The clients that may have work, in the order of their turns.

  struct worker *workers;
  unsigned threads;
  unsigned claimed;  // Threads that have a job.
  unsigned waiting;  // Threads that have a job and wait for a descriptor.
  bool has_watcher;  // Whether an idle thread will wake by itself, to see if other threads are stuck.
  unsigned share;    // The most parallel jobs that the process's descriptor limit allows.
  unsigned max_jobs; // The current limit on parallel jobs. Running out of descriptors lowers it.
  unsigned successes;
} pool = {.work_available = CONDITION_INITIALIZER, .run_ended = CONDITION_INITIALIZER};

// Returns false on a timeout.
static bool wait_for(condition_t *condition, long milliseconds) {
  return condition_wait(condition, &pool_lock, deadline_after(milliseconds));
}

static unsigned smaller(unsigned a, unsigned b) {
  return a < b ? a : b;
}

// ---- The order in which clients (scans) take turns to use the pool

static void unlist(struct client *client) {
  if (!client->is_listed) return;
  *(client->previous ? &client->previous->next : &pool.first) = client->next;
  *(client->next ? &client->next->previous : &pool.last) = client->previous;
  client->is_listed = false;
}

static void list_before(struct client *client, struct client *next) {
  if (client->is_listed || client->scan.cancelled) return;
  client->next = next;
  client->previous = next ? next->previous : pool.last;
  *(client->previous ? &client->previous->next : &pool.first) = client;
  *(next ? &next->previous : &pool.last) = client;
  client->is_listed = true;
}

// Requeues a client (a scan) after one of its jobs has run. The client goes to the front if its
// time slice has time left, and to the back if not.
static void relist(struct client *client) {
  bool has_turn = client->turn_microseconds < TURN_MICROSECONDS;
  if (!has_turn) client->turn_microseconds = 0;
  unlist(client);
  list_before(client, has_turn ? pool.first : NULL);
}

// Returns the next job to run. Afterwards `pool.first` is the job's client.
static struct job *next_job(void) {
  for (struct client *client; (client = pool.first); unlist(client)) {
    struct job *job = client->running < client->workers ? client_next_job(client) : NULL;
    if (job) return job;
  }
  return NULL;
}

// Counts the client's threads that seem to hang. If `client` is NULL, the threads of all clients count.
static unsigned count_stuck(const struct client *client) {
  uint64_t now = microseconds_now();
  unsigned count = 0;
  for (const struct worker *worker = pool.workers; worker; worker = worker->next) {
    bool counts = worker->start_microseconds && (!client || worker->scan == &client->scan);
    count += counts && now - worker->start_microseconds > STUCK_MS * 1000;
  }
  return count;
}

static bool has_room(void) {
  unsigned limit = smaller(pool.most_asked, pool.max_jobs);
  return pool.claimed < limit || pool.claimed - count_stuck(NULL) < limit;
}

// ---- Threads

static void *work(void *argument);

static int start_thread(void) {
  // calloc is avoided, since it might touch every page of the large `records` buffer.
  struct worker *worker = malloc(sizeof *worker);
  if (!worker) return ENOMEM;
  memset(worker, 0, offsetof(struct worker, records));
  int error = thread_start(work, worker, STACK_SIZE);
  if (error) {
    free(worker);
    return error;
  }
  worker->next = pool.workers;
  pool.workers = worker;
  pool.threads++;
  return 0;
}

// If a job is waiting, wakes or starts one more thread. Each thread that takes a job calls this
// function again, so the pool grows only while there are directories to read in parallel. At the
// limit on parallel jobs, the extra thread takes no job, and only watches for stuck threads.
static int wake_worker(void) {
  if (!next_job() || (pool.has_watcher && !has_room())) return 0;
  if (pool.threads > pool.claimed) {
    condition_signal(&pool.work_available);
    return 0;
  }
  int error = start_thread();
  return pool.threads == 0 ? error : 0; // The threads that exist can do the work.
}

// ---- Running a job

// Calls the job's `run` method once, with the pool's lock released.
static int attempt(struct client *client, struct worker *worker, struct job *job) {
  uint64_t start = worker->start_microseconds = microseconds_now();
  lock_release(&pool_lock);
  struct outcome outcome = job->methods->run(job, worker);
  uint64_t elapsed = microseconds_now() - start;
  lock_acquire(&pool_lock);
  worker->start_microseconds = 0;

  bool is_slow = elapsed > SLOW_MICROSECONDS + outcome.entries * MICROSECONDS_PER_ENTRY;
  *(is_slow ? &client->latencies.slow : &client->latencies.fast) += 1;
  client->turn_microseconds += elapsed;
  if (pool.waiting > 0) condition_broadcast(&pool.run_ended);
  return outcome.error;
}

static unsigned jobs_under_way(void) {
  return pool.claimed - pool.waiting - count_stuck(NULL);
}

// Waits after a job has run out of descriptors. If other jobs are running, they may hold the
// descriptors, so this function lowers the limit on parallel jobs. If no other job is running, the
// rest of the program holds the descriptors, and the job can only wait.
static void wait_for_descriptors(struct client *client) {
  pool.waiting++;
  unsigned others = jobs_under_way();
  pool.max_jobs = smaller(pool.max_jobs, others ? others : 1);
  pool.successes = 0;
  if (others == 0) {
    client->waited_milliseconds += RETRY_MS;
    uint64_t deadline = deadline_after(RETRY_MS);
    while (!client->scan.cancelled && condition_wait(&pool.run_ended, &pool_lock, deadline)) {}
  }
  while (!client->scan.cancelled && jobs_under_way() >= pool.max_jobs) wait_for(&pool.run_ended, STUCK_MS);
  pool.waiting--;
}

static void run(struct client *client, struct worker *worker, struct job *job) {
  for (bool has_waited = false;; has_waited = true) {
    worker->may_retry = client->waited_milliseconds < MAX_SHORTAGE_MS;
    int error = attempt(client, worker, job);
    if (error == ENOMEM) client->failure = ENOMEM;
    if (!worker->may_retry || client->scan.cancelled) return;
    if (!lacks_descriptors(error)) {
      if (has_waited) client->waited_milliseconds = 0;
      if (++pool.successes % RUNS_TO_WIDEN == 0) pool.max_jobs = smaller(pool.max_jobs + 1, pool.share);
      return;
    }
    wait_for_descriptors(client);
  }
}

static void serve(struct client *client, struct worker *worker, struct job *job) {
  worker->scan = &client->scan;
  atomic_fetch_add(&job->references, 1);
  job->methods->claim(job, worker);
  client->running++;
  pool.claimed++;
  wake_worker();
  client_wake_caller(client);

  run(client, worker, job);
  job->methods->publish(job, worker);
  job_release(job);
  client->running--;
  pool.claimed--;
  relist(client);
  // Wake the JavaScript thread to collect the job's output. Skip this if the worker is about to run
  // another job for the same scan, because starting that job wakes the JavaScript thread anyway.
  if (pool.first != client || !client_next_job(client) || !has_room()) client_wake_caller(client);
  if (client->scan.cancelled) condition_broadcast(&pool.run_ended);
  if (client->caller == CALLER_GONE && client->running == 0) client_destroy(client);
}

static void *work(void *argument) {
  struct worker *worker = argument;
  lock_acquire(&pool_lock);
  for (bool was_idle = false; pool.clients > 0;) {
    struct job *job = next_job();
    if (job && has_room()) {
      serve(pool.first, worker, job);
      was_idle = false;
    } else if (job && !pool.has_watcher) {
      pool.has_watcher = true;
      wait_for(&pool.work_available, STUCK_MS);
      pool.has_watcher = false;
    } else if (was_idle) {
      break;
    } else {
      was_idle = !wait_for(&pool.work_available, IDLE_MS);
    }
  }

  struct worker **link = &pool.workers;
  while (*link != worker) link = &(*link)->next;
  *link = worker->next;
  entries_free(&worker->entries);
  free(worker->text.data);
  free(worker);
  pool.threads--;
  condition_broadcast(&pool.run_ended);
  lock_release(&pool_lock);
  return NULL;
}

// ---- Clients

static unsigned descriptor_share(void) {
  uint64_t limit = file_descriptor_limit();
  if (limit > 65536) limit = 65536;
  return limit < DESCRIPTOR_SHARE ? 1 : limit / DESCRIPTOR_SHARE;
}

void pool_join(void) {
  if (pool.clients++ == 0) pool.max_jobs = pool.share = descriptor_share();
  pool.asking[0]++;
}

void pool_set_workers(struct client *client, unsigned workers) {
  pool.asking[client->workers]--;
  pool.asking[client->workers = smaller(workers, MAX_WORKERS)]++;
  if (client->workers > pool.most_asked) pool.most_asked = client->workers;
  while (pool.most_asked > 0 && pool.asking[pool.most_asked] == 0) pool.most_asked--;
  // When reads are slow, a scan asks for many workers. Let the cache keep more directories open in
  // that case, because reopening a parent directory on a slow file system costs far more than
  // growing the process's descriptor table.
  unsigned wanted = pool.most_asked > KEPT_DESCRIPTORS ? pool.most_asked : KEPT_DESCRIPTORS;
  descriptor_cache.budget = smaller(wanted, pool.share);
}

int pool_offer_work(struct client *client) {
  list_before(client, NULL);
  return wake_worker();
}

bool pool_is_stuck(const struct client *client) {
  return count_stuck(client) > 0;
}

void pool_leave(struct client *client) {
  client->scan.cancelled = true;
  unlist(client);
  pool_set_workers(client, 0);
  pool.asking[0]--;
  if (--pool.clients == 0) condition_broadcast(&pool.work_available);
  if (pool.waiting > 0) condition_broadcast(&pool.run_ended);

  // Wait briefly for the client's running jobs to end, so that their descriptors are closed before
  // this function returns. Do not wait for a job that hangs.
  uint64_t deadline = deadline_after(MAX_CLOSE_WAIT_MS);
  while (client->running > count_stuck(client) || (pool.clients == 0 && pool.threads > count_stuck(NULL))) {
    if (!condition_wait(&pool.run_ended, &pool_lock, deadline)) break;
  }
}
