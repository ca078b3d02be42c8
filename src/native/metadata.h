// Fetches metadata as a row of doubles that holds only the fields asked for.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// As `Field` in src/core/metadata.ts. A set of fields has one bit for each.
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

// A failure goes into the row's first field, as a negative errno.
void metadata_fetch(int directory_fd, const char *name, bool follow, uint32_t fields, double *row);
