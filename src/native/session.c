#include "session.h"

#include "request.h"
#include "subtree.h"

// These macros treat a buffer as an array of `type`.
#define ITEMS(type, buffer) ((type *)(void *)(buffer).data)
#define COUNT(type, buffer) ((buffer).length / sizeof(type))

int session_open(struct session *session, void (*notify)(void *), void *context) {
  if (!(session->client = client_create(notify, context))) return ENOMEM;
  return (session->working_directory = directory_create(NULL, "", 0, false)) ? 0 : ENOMEM;
}

// ---- Jobs

static int add_job(struct session *session, size_t slot, struct job *job) {
  static struct job *const NONE = NULL;
  if (!job) return ENOMEM;
  while (COUNT(struct job *, session->jobs) <= slot) {
    if (buffer_append(&session->jobs, &NONE, sizeof NONE)) continue;
    job_release(job);
    return ENOMEM;
  }
  job->slot = slot;
  ITEMS(struct job *, session->jobs)[slot] = job;
  return 0;
}

static int retire_job(struct session *session, size_t slot) {
  struct job **job = &ITEMS(struct job *, session->jobs)[slot];
  if (*job && !buffer_append(&session->retired_jobs, job, sizeof *job)) return ENOMEM;
  *job = NULL;
  return 0;
}

static void release_jobs(struct buffer *jobs) {
  for (size_t i = 0; i < COUNT(struct job *, *jobs); i++) {
    if (ITEMS(struct job *, *jobs)[i]) job_release(ITEMS(struct job *, *jobs)[i]);
  }
  buffer_reset(jobs);
}

// ---- Handles: numbers by which JavaScript refers to lists of directories

static struct directory *const *directories_of(struct session *session, int32_t handle) {
  if (handle < 0) return &session->working_directory;
  return ITEMS(struct directory *, ITEMS(struct buffer, session->blocks)[handle]);
}

static void release_directories(struct buffer *directories) {
  for (size_t i = 0; i < COUNT(struct directory *, *directories); i++) {
    directory_release(ITEMS(struct directory *, *directories)[i]);
  }
  buffer_reset(directories);
}

// Stores the list of directories for the block of entries that was just written. Returns the handle
// by which JavaScript refers to that list, or -1 when memory has run out.
static int32_t keep_directories(struct session *session) {
  int32_t handle = COUNT(struct buffer, session->blocks);
  if (session->free_handles.length > 0) {
    session->free_handles.length -= sizeof handle;
    handle = ITEMS(int32_t, session->free_handles)[COUNT(int32_t, session->free_handles)];
  } else if (!buffer_append(&session->blocks, &(struct buffer){0}, sizeof(struct buffer))) {
    return -1;
  }
  struct buffer *kept = &ITEMS(struct buffer, session->blocks)[handle], empty = *kept;
  *kept = session->writer.directories;
  session->writer.directories = empty;
  return handle;
}

int32_t session_add_directory(struct session *session, const struct known_directory *known) {
  struct directory *parent = directories_of(session, known->parent)[0];
  struct directory *added = directory_create(parent, known->name, strlen(known->name), known->follow);
  if (!added) return -1;
  added->file_system.device = known->device;
  added->inode = known->inode;
  added->must_be_same = known->must_be_same;
  if (buffer_append(&session->writer.directories, &added, sizeof added)) return keep_directories(session);
  directory_release(added);
  return -1;
}

static int release_handle(struct session *session, int32_t handle) {
  release_directories(&ITEMS(struct buffer, session->blocks)[handle]);
  return buffer_append(&session->free_handles, &handle, sizeof handle) ? 0 : ENOMEM;
}

// ---- Instructions from JavaScript. Each function reads its instruction's operands and text from
// `submission`, and advances past them.

static const void *take_operands(struct submission *submission, size_t size) {
  const int32_t *operands = submission->instructions;
  submission->instructions += size / sizeof *operands;
  return operands;
}

static const char *take_text(struct submission *submission, size_t size) {
  submission->text += size;
  return submission->text - size;
}

static int start_subtree(struct session *session, struct submission *submission) {
  const struct {
    int32_t slot, handle, row, follow, levels, name_size, stops_size;
  } *operands = take_operands(submission, sizeof *operands);
  const char *name = take_text(submission, operands->name_size);
  const char *stops = take_text(submission, operands->stops_size);
  struct directory *parent = directories_of(session, operands->handle)[operands->row];
  struct directory *top = directory_create(parent, name, operands->name_size, operands->follow);
  if (!top) return ENOMEM;
  return add_job(session, operands->slot,
                 subtree_create(client_scan(session->client), top, operands->levels, stops,
                                operands->stops_size));
}

static int start_request(struct session *session, struct submission *submission) {
  const struct {
    int32_t slot, handle, kind, fields, offset_high, offset_low, length, follow, may_download, count, names_size;
  } *operands = take_operands(submission, sizeof *operands);
  const int32_t *rows = take_operands(submission, operands->count * sizeof *rows);
  const char *names = take_text(submission, operands->names_size);
  int64_t offset = operands->offset_high * ((int64_t)1 << 32) + (uint32_t)operands->offset_low;
  const struct operation operation = {
      operands->kind, operands->fields,
      {offset, operands->length, operands->follow, operands->may_download}};
  return add_job(session, operands->slot,
                 request_create(&operation, directories_of(session, operands->handle), rows,
                                operands->count, names, operands->names_size));
}

static int stop_at_inode(struct session *session, uint32_t inode) {
  uint32_t bit = inode % INODE_SET_BITS;
  atomic_fetch_or(&client_scan(session->client)->stop_inodes[bit / 8], 1u << bit % 8);
  return 0;
}

static int apply_next(struct session *session, struct submission *submission) {
  switch ((enum opcode)*submission->instructions++) {
  case OP_READ_SUBTREE: return start_subtree(session, submission);
  case OP_REQUEST: return start_request(session, submission);
  case OP_CANCEL: return retire_job(session, *submission->instructions++);
  case OP_RELEASE: return release_handle(session, *submission->instructions++);
  case OP_STOP_AT_INODE: return stop_at_inode(session, *submission->instructions++);
  }
  return EINVAL;
}

int session_submit(struct session *session, const struct submission *submission) {
  for (struct submission rest = *submission; rest.instructions < rest.instructions_end;) {
    int error = apply_next(session, &rest);
    if (error) return error;
  }
  struct job **queue = malloc((submission->slot_count + 1) * sizeof *queue);
  if (!queue) return ENOMEM;
  for (size_t i = 0; i < submission->slot_count; i++) {
    queue[i] = ITEMS(struct job *, session->jobs)[submission->slots[i]];
  }
  int error = client_replace_queue(session->client, queue, submission->slot_count, submission->workers);
  release_jobs(&session->retired_jobs);
  return error;
}

// ---- Replies

static int take_reply(void *context, struct job *job) {
  struct session *session = context;
  struct reply *header = &session->writer.header;
  int error = job->methods->pack(job, &session->writer);
  if (error) return error;
  header->slot = job->slot;
  header->handle = -1;
  if (header->directory_count > 0 && (header->handle = keep_directories(session)) < 0) return ENOMEM;
  if (!header->more && retire_job(session, job->slot) != 0) return ENOMEM;
  return reply_finish(&session->writer, &session->replies) ? 0 : ENOMEM;
}

int session_collect(struct session *session) {
  struct latency_counts latencies;
  buffer_reset(&session->replies);
  if (!buffer_extend(&session->replies, sizeof latencies)) return ENOMEM;
  int error = client_collect(session->client, take_reply, session, &latencies);
  memcpy(session->replies.data, &latencies, sizeof latencies);
  return error;
}

void session_close(struct session *session) {
  if (!session->client) return;
  client_replace_queue(session->client, NULL, 0, 0);
  release_jobs(&session->retired_jobs);
  release_jobs(&session->jobs);
  for (size_t i = 0; i < COUNT(struct buffer, session->blocks); i++) {
    release_directories(&ITEMS(struct buffer, session->blocks)[i]);
    free(ITEMS(struct buffer, session->blocks)[i].data);
  }
  release_directories(&session->writer.directories);
  directory_release(session->working_directory);
  client_close(session->client);
  reply_writer_free(&session->writer);
  free(session->jobs.data);
  free(session->retired_jobs.data);
  free(session->blocks.data);
  free(session->free_handles.data);
  free(session->replies.data);
  *session = (struct session){0};
}
