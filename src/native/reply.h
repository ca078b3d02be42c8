// Writes what JavaScript receives, laid out as src/read/native-reader.ts and src/model/block.ts expect:
//
//   struct reply | struct block_directory ... | struct block_entry ... | names | metadata rows, if any
//
// The response to a request has the same shape, with an entry for each name in the request. The
// name of each such entry holds the result, such as a link's target.
#pragma once

#include "directory.h"

enum failed_operation { FAILED_OPEN, FAILED_READ };

struct reply {
  double device;
  uint32_t size; // The size of the whole reply in bytes, which is a multiple of 8.
  uint32_t slot;
  int32_t handle; // The number by which JavaScript refers to the block's directories, or -1.
  uint32_t error;
  uint32_t failed_operation;
  uint32_t more;           // Whether another block of the subtree follows.
  uint32_t last_directory; // The row of the directory in which the next block starts.
  uint32_t fields;         // The fields of the metadata rows, or 0 if there are no rows.
  uint32_t rows_offset;
  uint32_t unused;         // Explicit padding, so that the compiler adds no padding after the block's header.

  // The remaining fields are the header of the block of entries, as src/model/block.ts reads it.
  uint32_t entry_count;
  uint32_t directory_count;
  uint32_t types; // A bit for each type among the entries.
  uint32_t entered_count, hole_count; // How many subdirectories were read, and how many were not.
  uint32_t not_ascii_count;
};

// Each batch of entries sent to JavaScript has a table of directories, and this struct is one row.
// The first row is the directory that was being read when the batch began. Each later row is either
// a subdirectory or the parent of a directory in an earlier row.
struct block_directory {
  uint32_t from;  // The earlier row: this directory's parent or, if `entry` is -1, its child.
  int32_t entry;  // This directory's index among the entries, or -1 if row `from` is its child.
  int32_t depth;  // The depth is relative to the directory in the first row.
  uint32_t inode_high, inode_low;
};

// One directory entry. An extra record follows the last entry, and its `name_offset` marks the end
// of the last name.
struct block_entry {
  uint32_t name_offset;
  uint32_t details; // (the row of the entry's directory << 8) | (flags << 4) | type.
};

struct reply_writer {
  struct reply header;
  struct buffer table, entries, names, rows;
  struct buffer directories; // A `struct directory *` for each directory in the block. Each holds a reference.
};

// The following functions return false when memory has run out.
bool reply_add_directory(struct reply_writer *writer, struct directory *directory, uint32_t from,
                         int32_t entry, int32_t depth);
// Gives the last entry its metadata. An entry without metadata has a row of zeros.
bool reply_add_metadata(struct reply_writer *writer, uint32_t fields, const double *row);
// Appends the finished reply to `replies`, and clears the writer except for `writer->directories`.
bool reply_finish(struct reply_writer *writer, struct buffer *replies);

// `size` includes the name's NUL, and NAME_PADDING readable bytes must follow the name.
static inline bool reply_add_entry(struct reply_writer *writer, const char *name, size_t size,
                                   uint32_t directory, unsigned flags, unsigned type) {
  size_t offset = writer->names.length;
  char *copy = buffer_extend(&writer->names, size + NAME_PADDING);
  struct block_entry *entry = copy ? buffer_extend(&writer->entries, sizeof *entry) : NULL;
  if (!entry) return false;
  // The name is copied in whole words, since for a short name a call of memcpy costs more than the copy.
  for (size_t i = 0; i < size; i += NAME_PADDING) memcpy(copy + i, name + i, NAME_PADDING);
  writer->names.length -= NAME_PADDING;
  *entry = (struct block_entry){offset, directory << 8 | flags << 4 | type};
  writer->header.entry_count++;
  writer->header.not_ascii_count += (flags & ENTRY_NOT_ASCII) != 0;
  writer->header.types |= 1u << type;
  return true;
}

void reply_writer_free(struct reply_writer *writer);
