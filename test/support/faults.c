// Linked into a copy of the addon with --wrap. It fails the allocation whose number is in
// FAIL_ALLOCATION, and starts only as many threads as ALLOW_THREADS says.
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

static int fails(void) {
  static atomic_int allocations;
  const char *doomed = getenv("FAIL_ALLOCATION");
  return doomed && ++allocations == atoi(doomed);
}

void *__wrap_malloc(size_t size) {
  return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
  return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size) {
  return fails() ? NULL : __real_realloc(old, size);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
  static atomic_int threads;
  const char *allowed = getenv("ALLOW_THREADS");
  if (allowed && ++threads > atoi(allowed)) return EAGAIN;
  return __real_pthread_create(thread, attributes, run, argument);
}
