// The entries of one directory: gathering their names, and sorting them.
#pragma once

#include <stdint.h>

#include "buffer.h"
#include "system.h"

// The first two flags must match ENTERED and NOT_ASCII in src/model/block.ts.
enum entry_flag {
  ENTRY_ENTERED = 1,     // The reader also reads this directory. In a block, its entries come next.
  ENTRY_NOT_ASCII = 2,   // The name has a byte above 127.
  ENTRY_MOUNT_POINT = 4, // A system call on a mount point may hang, so the entry gets its own block.
};

struct entry {
  union { // Valid only during a sort. Byte order uses `sort_key`, and natural order uses `name`.
    uint64_t sort_key;
    const char *name;
  };
  uint32_t name_offset;
  uint16_t name_size; // Includes the NUL.
  uint8_t type;       // An entry type, such as DT_DIR.
  uint8_t flags;
};

// Spare bytes after the last name, so that any name can be read in whole words.
enum { NAME_PADDING = sizeof(uint64_t) };

struct entries {
  struct buffer records; // An array of struct entry.
  struct buffer names;
  uint32_t types;     // A bit for each type that occurs among the entries.
  uint64_t own_inode; // The inode of the entry ".", or 0 until that entry has been read.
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

// After sorting, a huge directory's names are visited in random order, so loops prefetch them.
static inline void entries_prefetch(const struct entries *entries, const struct entry *current) {
  enum { AHEAD = 16 };
  if ((size_t)(current - entries_array(entries)) + AHEAD < entries_count(entries)) {
    __builtin_prefetch(entries_name(entries, current + AHEAD));
  }
}

bool entries_are_ascii(const struct entries *entries);

// Sorts the names so that numbers in them compare by value. The names must all be ASCII. The order must
// agree with `naturalKey` in src/order/siblings.ts.
void entries_sort_naturally(struct entries *entries);

// The next two functions return 0 or an errno. `name` must be followed by NAME_PADDING readable
// bytes.
int entries_add(struct entries *entries, const char *name, size_t length, unsigned type);
int entries_sort(struct entries *entries);

// Stores bytes directly after the NUL of the name that was added last. Returns 0 or an errno.
int entries_attach(struct entries *entries, const void *bytes, size_t size);

void entries_reset(struct entries *entries);
void entries_free(struct entries *entries);
