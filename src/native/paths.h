// Writes the paths of a block's entries. src/print/raw-printer.ts does the same in JavaScript, but an
// everyday search would be over before V8 had optimized that code.
#pragma once

#include "reply.h"

// The state that is kept between calls for one batch. Must match `Cursor` in
// src/print/raw-printer.ts.
struct path_state {
  uint32_t position;      // The index in the `selection` array of the next entry to write.
  uint32_t row;           // The last directory written into `prefix`, as an index in the block's table.
  uint32_t output_length;
  uint32_t terminator;
  // The byte offsets of the block's sections in its memory. The depths in the block's directory rows are
  // relative to `first_depth`.
  uint32_t rows_at, entries_at, names_at, first_depth;
  // The length of the path prefix of each directory above the current entry, indexed by depth.
  uint32_t prefix_lengths[];
};

// Appends paths until all are written or the output is full. `prefix` and `state->prefix_lengths` must have
// room for every directory in the block.
void paths_write(struct path_state *state, const char *memory, const int32_t *selection, size_t count,
                 char *prefix, char *output, size_t output_size);
