// The entries of one directory while a worker gathers and sorts them.
#pragma once

#include <stdint.h>

#include "buffer.h"

struct entry {
  uint64_t sort_key;
  uint32_t name_offset;
  uint32_t name_size : 24; // With its NUL.
  uint32_t type : 8;       // A d_type.
};

struct entries {
  struct buffer records; // Of struct entry.
  struct buffer names;
  uint32_t types;     // A bit for each type among them.
  uint64_t own_inode; // From the entry "."; 0 until that has been read.
};

static inline size_t entries_count(const struct entries *entries) {
  return entries->records.length / sizeof(struct entry);
}

static inline struct entry *entries_array(const struct entries *entries) {
  return (struct entry *)(void *)entries->records.data;
}

static inline const char *entries_name(const struct entries *entries, const struct entry *entry) {
  return entries->names.data + entry->name_offset;
}

// These two return 0 or an errno.
int entries_add(struct entries *entries, const char *name, size_t length, unsigned type);
int entries_sort(struct entries *entries);

void entries_reset(struct entries *entries);
void entries_free(struct entries *entries);
