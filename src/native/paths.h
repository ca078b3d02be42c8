// Writes the paths of a block's entries. src/print/raw-printer.ts can write paths too, but an everyday
// search would be over before V8 had optimized the JavaScript.
#pragma once

#include "reply.h"

// The state that is kept between calls for one batch. Must match `Cursor` in
// src/print/raw-printer.ts.
struct path_state {
  uint32_t position;      // The position, in the selection, of the next entry to write.
  uint32_t row;           // The last directory row that has been applied to the prefix.
  uint32_t output_length;
  uint32_t terminator;
  // Byte offsets of the block's sections in its memory, and the depth from which its rows count.
  uint32_t rows_at, entries_at, names_at, first_depth;
  // By depth: the length of the prefix for each directory above the current entry.
  uint32_t prefix_lengths[];
};

// Appends paths until all are written or the output is full. The prefix and its lengths must have room
// for every directory in the block.
void paths_write(struct path_state *state, const char *memory, const int32_t *selection, size_t count,
                 char *prefix, char *output, size_t output_size);
