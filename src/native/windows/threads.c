#include "../threads.h"

#include <stdlib.h>

#include "nt.h"

void lock_acquire(lock_t *lock) {
  AcquireSRWLockExclusive((SRWLOCK *)lock);
}

void lock_release(lock_t *lock) {
  ReleaseSRWLockExclusive((SRWLOCK *)lock);
}

uint64_t microseconds_now(void) {
  LARGE_INTEGER ticks, per_second;
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&per_second);
  // Whole seconds are converted separately, because multiplying all the ticks by a million could overflow.
  return ticks.QuadPart / per_second.QuadPart * 1000000 +
         ticks.QuadPart % per_second.QuadPart * 1000000 / per_second.QuadPart;
}

bool condition_wait(condition_t *condition, lock_t *lock, uint64_t deadline) {
  uint64_t now = microseconds_now();
  DWORD milliseconds = deadline > now ? (DWORD)((deadline - now + 999) / 1000) : 0;
  return SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)lock, milliseconds, 0);
}

void condition_signal(condition_t *condition) {
  WakeConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_broadcast(condition_t *condition) {
  WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_destroy(condition_t *condition) {
  (void)condition; // A CONDITION_VARIABLE holds no resources.
}

struct call {
  void *(*function)(void *);
  void *argument;
};

static DWORD WINAPI run_call(void *allocated) {
  struct call call = *(struct call *)allocated;
  free(allocated);
  // An empty card reader must give an error, and not a dialog that asks for a disk.
  SetThreadErrorMode(SEM_FAILCRITICALERRORS, NULL);
  call.function(call.argument);
  return 0;
}

int thread_start(void *(*function)(void *), void *argument, size_t stack_size) {
  struct call *call = malloc(sizeof *call);
  if (!call) return ENOMEM;
  *call = (struct call){function, argument};
  HANDLE thread = CreateThread(NULL, stack_size, run_call, call, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
  if (!thread) {
    free(call);
    return EAGAIN;
  }
  CloseHandle(thread);
  return 0;
}
