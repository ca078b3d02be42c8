// The task of answering a question about some names in a directory.
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "metadata.h"
#include "task.h"

// As LARGEST_FILE in src/core/question.ts.
enum { LARGEST_FILE = 8 << 20 };

// The three below leave their text in `worker->text`, and return 0 or an errno.

static int read_link(struct worker *worker, int parent_fd, const char *name) {
  char *target = buffer_extend(&worker->text, PATH_MAX);
  if (!target) return ENOMEM;
  ssize_t size = readlinkat(parent_fd, name, target, PATH_MAX);
  worker->text.length = size < 0 ? 0 : size;
  return size < 0 ? errno : size == PATH_MAX ? ENAMETOOLONG : 0;
}

static int read_to_end(struct buffer *text, int fd) {
  enum { STEP = 16 * 1024 };
  struct stat status;
  if (fstat(fd, &status) != 0) return errno;
  if (!S_ISREG(status.st_mode)) return S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
  while (text->length <= LARGEST_FILE) {
    char *room = buffer_extend(text, STEP);
    if (!room) return ENOMEM;
    ssize_t size = read(fd, room, STEP);
    text->length -= STEP - (size < 0 ? 0 : size);
    if (size == 0) return 0;
    if (size < 0 && errno != EINTR) return errno;
  }
  return EFBIG;
}

static int read_file(struct worker *worker, int parent_fd, const char *name, bool follow) {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  int flags = O_NONBLOCK | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
  int fd = cache_openat(worker->cache, parent_fd, name, flags);
  if (fd < 0) return -fd;
  int error = read_to_end(&worker->text, fd);
  close(fd);
  return error;
}

static int peek(struct worker *worker, int parent_fd, const char *name) {
  struct dirstream stream = {.fd = cache_openat(worker->cache, parent_fd, name, O_DIRECTORY)};
  if (stream.fd < 0) return -stream.fd;
  struct entries found = {0};
  int error = 0;
  for (bool done = false; !done && !error && entries_count(&found) == 0;) {
    error = dirstream_read(&stream, false, &worker->block, &found, &done);
  }
  dirstream_close(stream);
  if (entries_count(&found) > 0) {
    char *mark = buffer_extend(&worker->text, 1);
    if (mark) *mark = '+';
    error = mark ? 0 : ENOMEM;
  }
  entries_free(&found);
  return error;
}

static int fetch_text(struct worker *worker, enum task_kind kind, int fd, const char *name) {
  if (kind == TASK_READ_LINK) return read_link(worker, fd, name);
  if (kind == TASK_PEEK) return peek(worker, fd, name);
  return read_file(worker, fd, name, kind == TASK_READ_FOLLOW);
}

static struct reply *answer(struct worker *worker, int fd, const struct task *task) {
  size_t row_size = metadata_row_length(task->fields) * sizeof(double);
  const char *end = task->names + task->names_size;
  buffer_reset(&worker->rows);
  for (const char *name = task->names; name < end; name += strlen(name) + 1) {
    double *row = buffer_extend(&worker->rows, row_size);
    if (!row || *worker->cancelled) return NULL;
    memset(row, 0, row_size);
    buffer_reset(&worker->text);

    int error = 0;
    if (task->kind == TASK_LSTAT || task->kind == TASK_STAT) {
      metadata_fetch(fd, name, task->kind == TASK_STAT, task->fields, row);
    } else if ((error = fetch_text(worker, task->kind, fd, name))) {
      row[FIELD_ERROR] = -error;
    }
    // The pool has a remedy for these.
    if (error == EMFILE || error == ENFILE) return task_fail_to_open(worker, error);
    size_t size = error ? 0 : worker->text.length;
    if (entries_add(&worker->entries, size ? worker->text.data : "", size, DT_UNKNOWN)) return NULL;
  }

  struct reply *reply = reply_pack(&worker->reply, &worker->entries, task->fields);
  if (reply) memcpy(reply_rows(reply), worker->rows.data, worker->rows.length);
  return reply;
}

// A link or a subdirectory may lead to a network.
static bool stays_local(const struct directory *directory) {
  const struct task *task = &directory->task;
  return directory->file_system.kind != FS_OTHER && task->kind <= TASK_READ &&
         !memchr(task->names, '/', task->names_size);
}

struct reply *task_answer(struct worker *worker, struct directory *directory) {
  if (worker->is_caller && !stays_local(directory)) return TASK_DECLINED;
  int error = directory_pin(worker->cache, directory);
  if (error) return task_fail_to_open(worker, error);
  struct reply *reply = answer(worker, directory->kept.fd, &directory->task);
  directory_unpin(directory);
  return reply;
}
