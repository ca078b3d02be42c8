// Writes the paths of a block of directory entries into an output buffer. src/print/raw-printer.ts
// can do the same in JavaScript, but a typical search ends before V8 has optimized that code.
#pragma once

#include "reply.h"

// The state that paths_write keeps between calls while it prints one batch of entries. Must match
// `PathState` in src/print/raw-printer.ts.
struct path_state {
  uint32_t position;      // The index in the `selection` array of the next entry to write.
  uint32_t row;           // The last directory written into `prefix`, as an index in the block's table.
  uint32_t output_length;
  uint32_t terminator;
  // `rows_at`, `entries_at` and `names_at` are the byte offsets of the block's directory table,
  // entry table and names. Each depth in the directory table is relative to `first_depth`.
  uint32_t rows_at, entries_at, names_at, first_depth;
  // The length of the path prefix of each directory above the current entry, indexed by depth.
  uint32_t prefix_lengths[];
};

// Appends paths until all are written or the output is full. `prefix` and `state->prefix_lengths` must have
// room for every directory in the block.
void paths_write(struct path_state *state, const char *memory, const int32_t *selection, size_t count,
                 char *prefix, char *output, size_t output_size);
