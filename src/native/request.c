#include "request.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

#include "metadata.h"

struct request {
  struct job job;
  struct operation operation;
  struct reply_writer response;
  const char *next_name; // The first name that is not in the response yet.
  size_t count;
  struct directory *directories[]; // One for each name. The names follow.
};

// read_link and peek leave their text in `worker->text`, and return 0 or an errno.

static int read_link(struct worker *worker, int parent_fd, const char *name) {
  char *target = buffer_extend(&worker->text, PATH_MAX);
  if (!target) return ENOMEM;
  ssize_t size = readlinkat(parent_fd, name, target, PATH_MAX);
  worker->text.length = size < 0 ? 0 : size;
  return size < 0 ? errno : size == PATH_MAX ? ENAMETOOLONG : 0;
}

static int peek(struct worker *worker, int parent_fd, const char *name) {
  struct dirstream stream = {.fd = cache_openat(parent_fd, name, O_DIRECTORY)};
  if (stream.fd < 0) return -stream.fd;
  struct entries *found = &worker->entries;
  int error = 0;
  for (bool done = false; !done && !error && entries_count(found) == 0;) {
    error = dirstream_read(&stream, false, &worker->records, found, &done);
  }
  dirstream_close(stream);
  if (entries_count(found) > 0) error = buffer_append(&worker->text, "+", 1) ? 0 : ENOMEM;
  entries_reset(found);
  return error;
}

static int rename_atomically(int fd, const char *name, const char *new_name) {
#if defined(__APPLE__)
  return renameatx_np(fd, name, fd, new_name, RENAME_EXCL) == 0 ? 0 : errno;
#elif defined(SYS_renameat2)
  enum { NO_REPLACE = 1 };
  return syscall(SYS_renameat2, fd, name, fd, new_name, NO_REPLACE) == 0 ? 0 : errno;
#else
  (void)fd, (void)name, (void)new_name;
  return ENOSYS;
#endif
}

// Where a file system or a sandbox lacks the atomic call, this can only look just before the rename.
static int rename_without_replacing(int fd, const char *name, const char *new_name) {
  int error = rename_atomically(fd, name, new_name);
  if (error != EINVAL && error != ENOSYS && error != ENOTSUP && error != EPERM) return error;
  struct stat status;
  if (fstatat(fd, new_name, &status, AT_SYMLINK_NOFOLLOW) == 0) return EEXIST;
  if (errno != ENOENT) return errno;
  return renameat(fd, name, fd, new_name) == 0 ? 0 : errno;
}

// Returns 0 or an errno. A stat puts its own failure into the row.
static int serve(const struct request *request, struct worker *worker, int fd, double *row) {
  const char *name = request->next_name;
  const struct operation *operation = &request->operation;
  switch (operation->kind) {
  case REQUEST_READ_LINK: return read_link(worker, fd, name);
  case REQUEST_READ: return contents_read_whole(worker, fd, name, false);
  case REQUEST_READ_FOLLOW: return contents_read_whole(worker, fd, name, true);
  case REQUEST_READ_RANGE:
    return contents_read_range(worker, fd, name, operation->range, operation->fields, row);
  case REQUEST_PEEK: return peek(worker, fd, name);
  case REQUEST_MAY_READ: return faccessat(fd, name, R_OK, 0) == 0 ? 0 : errno;
  case REQUEST_MAY_WRITE: return faccessat(fd, name, W_OK, 0) == 0 ? 0 : errno;
  case REQUEST_UNLINK: return unlinkat(fd, name, 0) == 0 ? 0 : errno;
  case REQUEST_REMOVE_DIRECTORY: return unlinkat(fd, name, AT_REMOVEDIR) == 0 ? 0 : errno;
  case REQUEST_RENAME: return rename_without_replacing(fd, name, name + strlen(name) + 1);
  case REQUEST_LSTAT: metadata_fetch(fd, name, STAT_NO_FOLLOW, operation->fields, row); break;
  case REQUEST_STAT: metadata_fetch(fd, name, STAT_FOLLOW, operation->fields, row); break;
  case REQUEST_DEVICE: metadata_fetch(fd, name, STAT_CACHED, operation->fields, row); break;
  }
  return 0;
}

static bool add_to_response(struct request *request, struct buffer *text, int error, double *row) {
  static const char TERMINATOR[1 + NAME_PADDING];
  if (error) {
    row[FIELD_ERROR] = -error;
    text->length = 0;
  }
  size_t size = text->length + 1;
  request->next_name += strlen(request->next_name) + 1;
  return buffer_append(text, TERMINATOR, sizeof TERMINATOR) &&
         reply_add_entry(&request->response, text->data, size, 0, ENTRY_NOT_ASCII, DT_UNKNOWN) &&
         reply_add_metadata(&request->response, request->operation.fields, row);
}

static bool is_removal(enum request_kind kind) {
  return kind == REQUEST_UNLINK || kind == REQUEST_REMOVE_DIRECTORY || kind == REQUEST_RENAME;
}

// Stops when descriptors run out. The pool then calls it again, and it resumes at the same name.
static struct outcome run(struct job *job, struct worker *worker) {
  struct request *request = (struct request *)job;
  struct directory *pinned = NULL;
  int failure = 0;
  size_t next = request->response.header.entry_count;
  for (; next < request->count && !failure && !worker->scan->cancelled; next++) {
    struct directory *directory = request->directories[next];
    double row[FIELD_COUNT] = {0};
    int error = 0;
    buffer_reset(&worker->text);
    if (directory != pinned) {
      if (pinned) directory_unpin(pinned);
      error = directory_pin(directory);
      pinned = error ? NULL : directory;
      // A removal takes ENOENT for success, but the name may live on in a directory that has moved.
      if (error == ENOENT && is_removal(request->operation.kind)) error = ESTALE;
    }
    if (!error) error = serve(request, worker, directory->kept.fd, row);
    if (lacks_descriptors(error) && worker->may_retry) failure = error;
    else if (!add_to_response(request, &worker->text, error, row)) failure = ENOMEM;
  }
  if (pinned) directory_unpin(pinned);
  return (struct outcome){failure, request->count};
}

static void claim(struct job *job, struct worker *worker) {
  (void)worker;
  job->has_work = false;
}

static void publish(struct job *job, struct worker *worker) {
  (void)worker;
  job->has_output = job->is_complete = true;
}

static int pack(struct job *job, struct reply_writer *writer) {
  struct request *request = (struct request *)job;
  struct reply_writer empty = *writer;
  *writer = request->response;
  request->response = empty;
  return 0;
}

static void destroy(struct job *job) {
  struct request *request = (struct request *)job;
  for (size_t i = 0; i < request->count; i++) {
    directory_release(request->directories[i]);
  }
  reply_writer_free(&request->response);
  free(request);
}

static const struct job_methods METHODS = {
    .claim = claim, .run = run, .publish = publish, .pack = pack, .destroy = destroy};

struct job *request_create(const struct operation *operation, struct directory *const *directories,
                           const int32_t *rows, size_t count, const char *names, size_t names_size) {
  struct request *request = malloc(sizeof *request + count * sizeof *directories + names_size);
  if (!request) return NULL;
  *request = (struct request){
      .job = {.methods = &METHODS, .references = 1, .has_work = true},
      .operation = *operation,
      .count = count,
  };
  for (size_t i = 0; i < count; i++) directory_retain(request->directories[i] = directories[rows[i]]);
  request->next_name = memcpy(request->directories + count, names, names_size);
  return &request->job;
}
