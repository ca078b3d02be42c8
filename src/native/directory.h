// The directories that a scan knows, and the descriptors that the process keeps for all scans.
//
// A directory is opened relative to its parent, so depth has no limit and no link can be slipped
// into the path. A cache keeps a few directories open to serve as parents. A directory that was evicted
// is reopened from a nearby descendant, or from the nearest ancestor that is still open.
#pragma once

#include <stdatomic.h>

#include "dirstream.h"
#include "threads.h"

struct directory {
  struct directory *parent; // NULL if this is the working directory.
  atomic_uint references;

  // `file_system` and `inode` are set by the worker thread that first opens the directory.
  struct file_system file_system;
  uint64_t inode;

  // These fields hold the directory's cached descriptor. `users` counts the threads that are using
  // the descriptor, and is -1 if none is cached. The cache's lock guards the list links `older` and
  // `newer`.
  atomic_int users;
  struct dirstream kept;
  struct directory *older, *newer;

  bool follow;
  bool must_be_same; // Whether an open must fail if the directory now has another device or inode.
  char name[];
};

extern struct descriptor_cache {
  lock_t lock;
  struct directory *oldest, *newest;
  unsigned count;
  atomic_uint budget;
  atomic_uint half_read; // Counts the directories that are partly read, and so cannot be evicted.
} descriptor_cache;

// The new directory has a reference count of 1, and holds a reference to its parent.
struct directory *directory_create(struct directory *parent, const char *name, size_t length,
                                   bool follow);
void directory_retain(struct directory *directory);
void directory_release(struct directory *directory);

// Opens the directory if needed, and keeps `directory->kept` open until directory_unpin. Returns 0 or an
// errno.
int directory_pin(struct directory *directory);
void directory_unpin(struct directory *directory);

// Adds the directory's open stream to the descriptor cache, or closes `stream` if the directory is
// already cached. Either way, the cached stream stays open until directory_unpin is called.
void directory_keep(struct directory *directory, struct dirstream stream);

// Returns a new descriptor or a negative errno. The caller must hold the parent open with directory_pin.
int directory_open(struct directory *directory);

static inline bool lacks_descriptors(int error) {
  return error == EMFILE || error == ENFILE;
}

// Closes a cached descriptor if an open has failed for lack of descriptors. `result` is the open's
// return value. Returns whether the open is worth repeating.
bool cache_make_room(int result);

// Closes every cached descriptor that no thread is using.
void cache_close_unused(void);
