// Reads one directory of a subtree: opens it, gathers and sorts its entries, fetches their metadata,
// and picks the subdirectories to read next.
#pragma once

#include "job.h"
#include "stops.h"

// A directory's entries. An unsorted scan reads a huge directory in pieces, one listing each.
struct listing {
  struct entries entries; // Subdirectories to read next are marked ENTRY_ENTERED.
  double *rows;           // Their metadata, or NULL.
  size_t size;            // In bytes, with all that it holds.

  // Only for the top of a subtree: an error met after these entries, and whether another piece
  // follows.
  int error;
  enum failed_operation failed_operation;
  bool more;

  // Only below the top: whether the directory is left as a hole, with no entries here.
  bool is_hole;
  bool is_mount_point;

  // For subtree.c.
  struct node *children;
  size_t child_count;
};

// These read `worker->directory`, and return NULL when memory has run out. Subdirectories are picked
// only with `may_descend`. The top's stream stays open between its pieces.
struct listing *listing_read_top(struct worker *worker, struct stops stops, bool may_descend,
                                 struct dirstream *stream);
struct listing *listing_read_below(struct worker *worker, struct stops stops, bool may_descend);

void listing_free(struct listing *listing);
