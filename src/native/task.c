#include "task.h"

#include <time.h>

static uint64_t microseconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

void worker_free(struct worker *worker) {
  entries_free(&worker->entries);
  free(worker->reply.data);
  free(worker->rows.data);
  free(worker->text.data);
  free(worker);
}

struct reply *task_fail_to_open(struct worker *worker, int error) {
  struct reply *reply = reply_pack(&worker->reply, &(struct entries){0}, 0);
  if (reply) {
    reply->error = error;
    reply->failed_step = FAILED_OPEN;
  }
  return reply;
}

struct reply *task_run(struct worker *worker, struct directory *directory) {
  const struct task *task = &directory->task;
  uint64_t start = microseconds_now();
  buffer_reset(&worker->reply);
  struct reply *reply =
      task->kind == TASK_LIST ? task_list(worker, directory) : task_answer(worker, directory);
  entries_reset(&worker->entries);
  if (reply && reply != TASK_DECLINED) {
    uint64_t taken = microseconds_now() - start;
    reply->microseconds = taken > INT32_MAX ? INT32_MAX : taken;
    reply->slot = task->slot;
    reply->serial = task->serial;
  }
  return reply;
}
