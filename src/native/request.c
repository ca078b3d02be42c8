#include "request.h"

#include "metadata.h"

struct request {
  struct job job;
  struct operation operation;
  struct reply_writer response;
  const char *next_name; // The first name that is not in the response yet.
  size_t count;
  struct directory *directories[]; // The directory of each name. The names are stored after this array.
};

// Tests whether a directory is empty, and leaves "+" in `worker->text` if it is not. Returns 0 or an errno.
static int peek(struct worker *worker, int parent_fd, const char *name) {
  struct dirstream stream = DIRSTREAM_CLOSED;
  do stream.fd = file_open_directory(parent_fd, name, true);
  while (cache_make_room(stream.fd));
  if (stream.fd < 0) return -stream.fd;
  struct entries *found = &worker->entries;
  int error = 0;
  for (bool done = false; !done && !error && entries_count(found) == 0;) {
    error = dirstream_read(&stream, 0, &worker->records, found, &done);
  }
  dirstream_close(stream);
  if (entries_count(found) > 0) error = buffer_append(&worker->text, "+", 1) ? 0 : ENOMEM;
  entries_reset(found);
  return error;
}

// Performs the request's operation on the next file. Returns 0 or an errno. If a stat fails, this
// function still returns 0, and stores the error in `row`, the file's metadata.
static int serve(const struct request *request, struct worker *worker, int fd, double *row) {
  const char *name = request->next_name;
  const struct operation *operation = &request->operation;
  switch (operation->kind) {
  case REQUEST_READ_LINK: return file_read_link(fd, name, &worker->text);
  case REQUEST_READ: return contents_read_whole(worker, fd, name, false);
  case REQUEST_READ_FOLLOW: return contents_read_whole(worker, fd, name, true);
  case REQUEST_READ_RANGE:
    return contents_read_range(worker, fd, name, operation->range, operation->fields, row);
  case REQUEST_PEEK: return peek(worker, fd, name);
  case REQUEST_MAY_READ: return file_check_access(fd, name, false);
  case REQUEST_MAY_WRITE: return file_check_access(fd, name, true);
  case REQUEST_UNLINK: return file_remove(fd, name, false);
  case REQUEST_REMOVE_DIRECTORY: return file_remove(fd, name, true);
  case REQUEST_RENAME: return file_rename(fd, name, name + strlen(name) + 1);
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

// Performs the request's operation on each file in order, and stops if file descriptors run out.
// The thread pool then calls `run` again, which resumes at the same file.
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
      // The file's parent directory could not be reopened, perhaps because it was moved. Report
      // ESTALE, since ENOENT would tell the caller that the file is already gone.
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
