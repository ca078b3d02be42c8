#include "paths.h"

// The "./" that goes before a path that starts with a dash, so that the path is not taken for an
// option. Must match DASH_GUARD in src/system/paths.ts.
static const char DASH_GUARD[2] = {'.', SEPARATOR};

// Appends an entry's name and `terminator` to the buffer `target`, which holds `length` bytes. The
// path being built begins at offset `start`. Returns the buffer's new length.
static size_t append_name(char *target, size_t start, size_t length, const char *names,
                          const struct block_entry *entry, char terminator) {
  const char *name = names + entry->name_offset;
  size_t size = entry[1].name_offset - entry->name_offset;
  if (length == start && name[0] == '-') {
    memcpy(target + length, DASH_GUARD, sizeof DASH_GUARD);
    length += sizeof DASH_GUARD;
  }
  memcpy(target + length, name, size);
  target[length + size - 1] = terminator;
  return length + size;
}

void paths_write(struct path_state *state, const char *memory, const int32_t *selection, size_t count,
                 char *prefix, char *output, size_t output_size) {
  const struct block_directory *rows = (const void *)(memory + state->rows_at);
  const struct block_entry *entries = (const void *)(memory + state->entries_at);
  const char *names = memory + state->names_at;
  uint32_t *lengths = state->prefix_lengths + state->first_depth;
  size_t position = state->position, last_row = state->row, length = state->output_length;

  for (; position < count; position++) {
    const struct block_entry *entry = &entries[selection[position]];
    size_t row = entry->details >> 8;
    // Directories are listed in the order in which they were entered. So `prefix` already starts
    // with the parent's path, and only the directory's own name must be appended.
    while (last_row < row) {
      const struct block_directory *next = &rows[++last_row];
      if (next->entry < 0) continue;
      lengths[next->depth] =
          append_name(prefix, 0, lengths[next->depth - 1], names, &entries[next->entry], SEPARATOR);
    }
    size_t prefix_length = lengths[rows[row].depth];
    size_t name_size = entry[1].name_offset - entry->name_offset;
    if (length + prefix_length + sizeof DASH_GUARD + name_size > output_size) break;
    memcpy(output + length, prefix, prefix_length);
    length = append_name(output, length, length + prefix_length, names, entry, state->terminator);
  }
  state->position = position;
  state->row = last_row;
  state->output_length = length;
}
