#include "reply.h"

#include "metadata.h"

// As SLACK in src/core/names.ts: JavaScript copies names in strides that may overshoot the last.
enum { SLACK = 8 };

// Reads whole words, for which the zeros after the last name leave room.
static bool is_ascii(const char *names, size_t size) {
  uint64_t all = 0, word;
  for (size_t i = 0; i < size; i += sizeof word) {
    memcpy(&word, names + i, sizeof word);
    all |= word;
  }
  return !(all & 0x8080808080808080);
}

struct reply *reply_pack(struct buffer *buffer, const struct entries *entries, uint32_t fields) {
  size_t count = entries_count(entries);
  size_t types_offset = sizeof(struct reply) + (count + 1) * sizeof(uint32_t);
  size_t names_offset = types_offset + count;
  size_t rows_offset = (names_offset + entries->names.length + SLACK + 7) & ~(size_t)7;
  size_t size = rows_offset + count * metadata_row_length(fields) * sizeof(double);
  struct reply *reply = size > INT32_MAX ? NULL : buffer_extend(buffer, size);
  if (!reply) return NULL;
  *reply = (struct reply){
      .size = size,
      .flags = is_ascii(entries->names.data, entries->names.length) ? REPLY_ASCII : 0,
      .count = count,
      .types = entries->types,
      .fields = fields,
      .rows_offset = rows_offset,
  };

  char *packed = (char *)reply;
  uint32_t *offsets = (uint32_t *)(reply + 1);
  size_t position = names_offset;
  for (size_t i = 0; i < count; i++) {
    const struct entry *entry = &entries_array(entries)[i];
    offsets[i] = position;
    packed[types_offset + i] = entry->type;
    memcpy(packed + position, entries_name(entries, entry), entry->name_size);
    position += entry->name_size;
  }
  offsets[count] = position;
  memset(packed + position, 0, size - position);
  return reply;
}
