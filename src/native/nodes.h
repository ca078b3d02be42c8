// The tree of directories that a subtree job holds. subtree.c adds to the tree, and cursor.c consumes it.
#pragma once

#include "listing.h"

// A directory in the subtree.
struct node {
  struct node *parent;
  struct directory *directory;
  unsigned depth;
  _Atomic(struct listing *) listing; // NULL until the directory has been read.

  // For an unread directory: the neighbours in the queue, and the worker that has claimed the directory.
  // Guarded by the pool's lock.
  struct node *previous, *next;
  struct worker *worker;

  // How far the JavaScript thread has got in copying this directory's entries to the output.
  // `block_number` identifies the last output batch that included this directory, and `row` is the
  // directory's index in that batch's table of directories.
  size_t next_entry, next_child;
  uint32_t block_number, row;
};

struct subtree {
  struct job job;
  struct scan *scan;
  unsigned levels;
  struct dirstream top_stream;

  // Guarded by the pool's lock. The queue is a ring, and also holds the nodes that are being read.
  struct node queue;
  size_t unclaimed;
  struct node *awaited; // The unread node that the cursor waits for, or NULL.

  // Only the JavaScript thread uses these fields.
  struct node top;
  struct node *cursor;
  struct node *blocked_by; // The unread node at which the last block ended, or NULL.
  size_t bytes_packed;    // The total size of the listings that the cursor started on in the last block.
  uint32_t block_number;

  size_t stops_size;
  unsigned char stops[];
};

// The empty listing that stands in for a directory when opening the directory seems to hang.
extern struct listing stalled_listing;

static inline struct subtree *subtree_of(struct job *job) {
  return (struct subtree *)job;
}

static inline struct listing *listing_of(struct node *node) {
  return atomic_load_explicit(&node->listing, memory_order_acquire);
}

// Frees a listing, and releases its unread subdirectories, which start at index `first_child`.
void nodes_discard_listing(struct listing *listing, size_t first_child);

// Frees what a node holds, once all its children have been freed.
void nodes_clear(struct node *node);
