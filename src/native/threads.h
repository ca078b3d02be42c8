// Threads, locks, condition variables and a clock.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32

// The layout of SRWLOCK and CONDITION_VARIABLE. Spelling it out keeps windows.h out of the shared files.
typedef struct { void *state; } lock_t;
typedef struct { void *state; } condition_t;
#define LOCK_INITIALIZER {0}
#define CONDITION_INITIALIZER {0}

#else

#include <pthread.h>

typedef pthread_mutex_t lock_t;
typedef pthread_cond_t condition_t;
// Where possible, a thread that waits for a lock spins before it sleeps, because each lock is held
// for less time than going to sleep takes.
#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#define LOCK_INITIALIZER PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#else
#define LOCK_INITIALIZER PTHREAD_MUTEX_INITIALIZER
#endif
#define CONDITION_INITIALIZER PTHREAD_COND_INITIALIZER

#endif

void lock_acquire(lock_t *lock);
void lock_release(lock_t *lock);

// A monotonic clock. A deadline is a time on this clock.
uint64_t microseconds_now(void);

static inline uint64_t deadline_after(long milliseconds) {
  return microseconds_now() + (uint64_t)milliseconds * 1000;
}

// Releases the lock while it waits. Returns false if the deadline passed.
bool condition_wait(condition_t *condition, lock_t *lock, uint64_t deadline);
void condition_signal(condition_t *condition);
void condition_broadcast(condition_t *condition);
void condition_destroy(condition_t *condition);

// Starts a detached thread that receives no signals. Returns 0 or an errno.
int thread_start(void *(*function)(void *), void *argument, size_t stack_size);
