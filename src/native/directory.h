// The directories that a scan knows, and the descriptors that the process keeps for all scans.
//
// A directory is opened relative to its parent, so depth has no limit and no link can be slipped
// into the path. A cache keeps a few descriptors for that. A directory whose descriptor was evicted
// is reopened from a nearby descendant, or from the nearest ancestor that is still open.
#pragma once

#include <stdatomic.h>

#include "dirstream.h"
#include "threads.h"

struct directory {
  struct directory *parent; // NULL for the one that represents the working directory.
  atomic_uint references;

  // Set by the worker that first opens it.
  struct file_system file_system;
  uint64_t inode;

  // The kept descriptor. `users` counts its pins, and is -1 if there is no descriptor. The cache's
  // lock guards `older` and `newer`.
  atomic_int users;
  struct dirstream kept;
  struct directory *older, *newer;

  bool follow;
  bool must_be_same; // Whether to refuse what has another device or inode when it is opened.
  char name[];
};

extern struct descriptor_cache {
  lock_t lock;
  struct directory *oldest, *newest;
  unsigned count;
  atomic_uint budget;
  atomic_uint half_read; // Counts directories left open between pieces, which cannot be evicted.
} descriptor_cache;

// Starts with one reference, and holds one on its parent.
struct directory *directory_create(struct directory *parent, const char *name, size_t length,
                                   bool follow);
void directory_retain(struct directory *directory);
void directory_release(struct directory *directory);

// Makes `directory->kept` usable until directory_unpin. Returns 0 or an errno.
int directory_pin(struct directory *directory);
void directory_unpin(struct directory *directory);

// Hands an open stream to the cache, and pins the directory.
void directory_keep(struct directory *directory, struct dirstream stream);

// Returns a new descriptor or a negative errno. The parent must be pinned.
int directory_open(struct directory *directory);

static inline bool lacks_descriptors(int error) {
  return error == EMFILE || error == ENFILE;
}

// Takes the result of an open. If the open failed for lack of descriptors, this closes a kept
// descriptor. Returns whether the open is worth repeating.
bool cache_make_room(int result);

// Closes every kept descriptor that is not pinned.
void cache_close_unused(void);
