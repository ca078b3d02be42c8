// What a worker sends back, laid out as src/read/native-replies.ts reads it:
//
//   struct reply | name offsets, one more than entries | types | names | metadata rows, if any
//
// Offsets count from the struct. The answer to a question has the same shape, with an entry for
// each name asked about, whose own name is the answer's text.
#pragma once

#include "entries.h"

#define NO_SLOT UINT32_MAX

enum failed_step { FAILED_OPEN, FAILED_READ };

enum reply_flag {
  REPLY_MORE = 1,  // The directory has further entries.
  REPLY_ASCII = 2, // No name has a byte above 127.
};

struct reply {
  uint32_t size; // Of the whole, a multiple of 8.
  uint32_t slot;
  uint32_t serial;
  uint32_t error;
  uint32_t failed_step;
  uint32_t flags;
  uint32_t count;
  uint32_t types;  // A bit for each type among the entries.
  uint32_t fields; // Of the rows; 0 without rows.
  uint32_t rows_offset;
  uint32_t inode_high;
  uint32_t inode_low;
  double device;
  uint32_t microseconds; // That the task took.
};

// Packs the entries into an empty buffer, with zeroed rows for `fields`. Returns NULL when memory
// has run out.
struct reply *reply_pack(struct buffer *buffer, const struct entries *entries, uint32_t fields);

static inline double *reply_rows(struct reply *reply) {
  return (double *)(void *)((char *)reply + reply->rows_offset);
}
