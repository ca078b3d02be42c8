// The directories that a scan knows, and the descriptors it keeps for them.
//
// A directory is opened relative to its parent, so depth has no limit and no link can be slipped
// into the path. A few descriptors are kept for that; one that was pushed out is opened again from
// a near descendant or the nearest ancestor that still has one.
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "dirstream.h"

struct directory {
  struct directory *parent; // NULL for a stand-in for the working directory.
  atomic_uint references;

  // Set by the worker that first opens it.
  struct file_system file_system;
  uint64_t inode;

  // The kept descriptor. `users` is -1 without one; the links are guarded by the cache's lock.
  atomic_int users;
  struct dirstream kept;
  struct directory *older, *newer;

  bool follow;
  char name[];
};

struct descriptor_cache {
  pthread_mutex_t lock;
  struct directory *oldest, *newest;
  unsigned count;
  atomic_uint budget;
  atomic_uint half_read; // Directories left open between pieces. They cannot be given up.
};

// Starts with one reference, and holds one on its parent.
struct directory *directory_create(struct directory *parent, const char *name, size_t length,
                                   bool follow);
void directory_retain(struct directory *directory);
void directory_release(struct descriptor_cache *cache, struct directory *directory);

// Makes `directory->kept` usable until directory_unpin. Returns 0 or an errno.
int directory_pin(struct descriptor_cache *cache, struct directory *directory);
void directory_unpin(struct directory *directory);

// Hands an open stream to the cache, and pins the directory.
void directory_keep(struct descriptor_cache *cache, struct directory *directory,
                    struct dirstream stream);

// These two return a new descriptor or -errno. When the process has none left, they free kept ones.
int directory_open(struct descriptor_cache *cache, struct directory *directory); // Parent pinned.
int cache_openat(struct descriptor_cache *cache, int parent_fd, const char *name, int flags);
