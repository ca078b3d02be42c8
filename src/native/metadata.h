// Fetches metadata as a row of doubles that holds only the fields asked for.
#pragma once

#include "files.h"

// Must match `Field` in src/model/metadata.ts. A set of fields is a mask with one bit for each field.
enum field {
  FIELD_ERROR,
  FIELD_MODE,
  FIELD_SIZE,
  FIELD_UID,
  FIELD_GID,
  FIELD_LINKS,
  FIELD_DEVICE,
  FIELD_INODE_HIGH,
  FIELD_INODE_LOW,
  FIELD_MODIFIED,
  FIELD_MODIFIED_NANOSECONDS,
  FIELD_CHANGED,
  FIELD_CHANGED_NANOSECONDS,
  FIELD_ACCESSED,
  FIELD_ACCESSED_NANOSECONDS,
  FIELD_BORN,
  FIELD_BORN_NANOSECONDS,
  FIELD_SPECIAL_DEVICE,
  FIELD_BLOCK_SIZE,
  FIELD_BLOCKS,
  FIELD_COUNT,
};

static inline unsigned metadata_row_length(uint32_t fields) {
  return (unsigned)__builtin_popcount(fields);
}

// A device number is signed on macOS, where it may be negative.
static inline double device_as_number(uint64_t device) {
  return (double)(int64_t)device;
}

// Copies the requested fields of a stat result into `row`, which must be zeroed. If `error` is set,
// stores it in the row's first field instead, as a negative errno.
void metadata_fill(int error, const struct status *status, uint32_t fields, double *row);

// Stats the name, and passes the result to metadata_fill.
void metadata_fetch(int directory_fd, const char *name, enum stat_mode mode, uint32_t fields,
                    double *row);

// Like metadata_fetch, but gives up on a mount point, whose file server might not respond: leaves
// `row` empty and returns false. `device` is the local device that holds the parent directory.
bool metadata_fetch_local(int directory_fd, uint64_t device, const char *name, uint32_t fields,
                          double *row);
