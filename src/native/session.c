#include "session.h"

#include <errno.h>

struct slot {
  struct directory *directory;
  uint32_t awaited_serial; // A reply to any other task is for an earlier tenant of the slot.
};

static size_t slot_count(const struct session *session) {
  return session->slots.length / sizeof(struct slot);
}

static struct slot *slot_at(const struct session *session, size_t index) {
  return (struct slot *)(void *)session->slots.data + index;
}

static int open_slot(struct session *session, const struct command *command, const char *name) {
  while (slot_count(session) <= (size_t)command->slot) {
    struct slot *added = buffer_extend(&session->slots, sizeof *added);
    if (!added) return ENOMEM;
    *added = (struct slot){0};
  }
  struct directory *parent =
      command->argument < 0 ? NULL : slot_at(session, command->argument)->directory;
  struct directory *directory =
      directory_create(parent, name, command->text_size, command->kind == COMMAND_OPEN_FOLLOW);
  slot_at(session, command->slot)->directory = directory;
  return directory ? 0 : ENOMEM;
}

static int close_slot(struct session *session, struct slot *slot) {
  struct directory **closed = buffer_extend(&session->closed, sizeof *closed);
  if (!closed) return ENOMEM;
  *closed = slot->directory;
  *slot = (struct slot){0};
  return 0;
}

static int assign_task(struct session *session, const struct command *command, const char *text) {
  char *names = NULL;
  if (command->text_size > 0) {
    if (!(names = malloc(command->text_size))) return ENOMEM;
    memcpy(names, text, command->text_size);
  }
  struct slot *slot = slot_at(session, command->slot);
  slot->awaited_serial = ++session->last_serial;
  free(slot->directory->task.names);
  slot->directory->task = (struct task){
      .kind = command->kind - COMMAND_LIST,
      .slot = command->slot,
      .serial = slot->awaited_serial,
      .fields = command->argument,
      .names = names,
      .names_size = command->text_size,
  };
  atomic_store_explicit(&slot->directory->task_waits, true, memory_order_release);
  return 0;
}

static int apply(struct session *session, const struct command *command, const char *text) {
  if (command->kind >= COMMAND_LIST) return assign_task(session, command, text);
  if (command->kind == COMMAND_CLOSE) return close_slot(session, slot_at(session, command->slot));
  return open_slot(session, command, text);
}

static void release_closed(struct session *session) {
  struct directory **closed = (struct directory **)(void *)session->closed.data;
  for (size_t i = 0; i < session->closed.length / sizeof *closed; i++) {
    directory_release(pool_cache(session->pool), closed[i]);
  }
  buffer_reset(&session->closed);
}

int session_submit(struct session *session, const struct submission *submission) {
  const char *text = submission->text;
  for (size_t i = 0; i < submission->command_count; i++) {
    int error = apply(session, &submission->commands[i], text);
    if (error) return error;
    text += submission->commands[i].text_size;
  }

  struct directory **queue = malloc((submission->ranked_count + 1) * sizeof *queue);
  if (!queue) return ENOMEM;
  for (size_t i = 0; i < submission->ranked_count; i++) {
    queue[i] = slot_at(session, submission->ranked_slots[i])->directory;
  }
  int error = pool_replace_queue(session->pool, queue, submission->ranked_count, submission->workers);
  release_closed(session);
  return error;
}

int session_collect(struct session *session) {
  int error = pool_collect(session->pool, &session->replies);
  for (size_t position = 0; position < session->replies.length;) {
    struct reply *reply = (struct reply *)(void *)(session->replies.data + position);
    if (slot_at(session, reply->slot)->awaited_serial != reply->serial) reply->slot = NO_SLOT;
    position += reply->size;
  }
  return error;
}

void session_close(struct session *session) {
  if (!session->pool) return;
  pool_replace_queue(session->pool, NULL, 0, 0);
  release_closed(session);
  for (size_t i = 0; i < slot_count(session); i++) {
    directory_release(pool_cache(session->pool), slot_at(session, i)->directory);
  }
  pool_close(session->pool);
  free(session->slots.data);
  free(session->closed.data);
  free(session->replies.data);
  *session = (struct session){0};
}
