#include "../threads.h"

#include <errno.h>
#include <signal.h>
#include <time.h>

enum { MILLION = 1000 * 1000 };

void lock_acquire(lock_t *lock) {
  pthread_mutex_lock(lock);
}

void lock_release(lock_t *lock) {
  pthread_mutex_unlock(lock);
}

static uint64_t microseconds_on(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (uint64_t)now.tv_sec * MILLION + now.tv_nsec / 1000;
}

uint64_t microseconds_now(void) {
  return microseconds_on(CLOCK_MONOTONIC);
}

bool condition_wait(condition_t *condition, lock_t *lock, uint64_t deadline) {
  // Convert the deadline to wall-clock time, the only clock that a timed wait supports on macOS.
  uint64_t wall_time = microseconds_on(CLOCK_REALTIME) + deadline - microseconds_now();
  const struct timespec until = {.tv_sec = wall_time / MILLION, .tv_nsec = wall_time % MILLION * 1000};
  return pthread_cond_timedwait(condition, lock, &until) == 0;
}

void condition_signal(condition_t *condition) {
  pthread_cond_signal(condition);
}

void condition_broadcast(condition_t *condition) {
  pthread_cond_broadcast(condition);
}

void condition_destroy(condition_t *condition) {
  pthread_cond_destroy(condition);
}

int thread_start(void *(*function)(void *), void *argument, size_t stack_size) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return ENOMEM;
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&attributes, stack_size);

  // Block all signals while creating the thread. The new thread inherits the signal mask, so
  // signals go to the host program's threads instead.
  sigset_t all, previous;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &previous);
  pthread_t thread;
  int error = pthread_create(&thread, &attributes, function, argument);
  pthread_sigmask(SIG_SETMASK, &previous, NULL);
  pthread_attr_destroy(&attributes);
  return error;
}
