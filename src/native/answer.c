// The task of answering a question about some names in a directory.
#include "metadata.h"
#include "task.h"

static const char *after(const char *name) {
  return name + strlen(name) + 1;
}

static struct reply *answer(struct worker *worker, int fd, const struct task *task) {
  const char *end = task->names + task->names_size;
  for (const char *name = task->names; name < end; name = after(name)) {
    if (entries_add(&worker->entries, "", 0, DT_UNKNOWN) != 0) return NULL;
  }
  struct reply *reply = reply_pack(&worker->reply, &worker->entries, task->fields);
  if (!reply) return NULL;

  double *row = reply_rows(reply);
  for (const char *name = task->names; name < end && !*worker->cancelled; name = after(name)) {
    metadata_fetch(fd, name, task->kind == TASK_STAT, task->fields, row);
    row += metadata_row_length(task->fields);
  }
  return reply;
}

struct reply *task_answer(struct worker *worker, struct directory *directory) {
  bool stays_local = directory->file_system.kind != FS_OTHER && directory->task.kind != TASK_STAT;
  if (worker->is_caller && !stays_local) return TASK_DECLINED;
  int error = directory_pin(worker->cache, directory);
  if (error) return task_fail_to_open(worker, error);
  struct reply *reply = answer(worker, directory->kept.fd, &directory->task);
  directory_unpin(directory);
  return reply;
}
