// Reads one directory of a subtree: opens it, gathers and sorts its entries, fetches their metadata,
// and picks the subdirectories to read next.
#pragma once

#include "job.h"
#include "stops.h"

// A directory's entries. An unsorted scan reads a huge directory a few thousand entries at a time, and
// makes a listing each time.
struct listing {
  struct entries entries; // Subdirectories to read next are marked ENTRY_ENTERED.
  double *rows;           // The entries' metadata, or NULL.
  size_t size;            // The bytes that the listing and its entries take.

  // These fields are set only for the directory where a subtree starts. `error` is a failure that occurred
  // after `entries` were read, and `more` says whether the directory has further entries.
  int error;
  enum failed_operation failed_operation;
  bool more;

  // These fields are set only for directories below the top of the subtree. `is_hole` means that
  // the directory was left unread, so the listing has no entries.
  bool is_hole;
  bool is_mount_point;

  // The nodes of the subdirectories to read next. subtree.c creates these nodes.
  struct node *children;
  size_t child_count;
};

// The next two functions read `worker->directory`, and return NULL when memory has run out. If
// `may_descend` is set, they also mark the subdirectories to read next. `stream` stays open from
// call to call until the directory's last entry has been read.
struct listing *listing_read_top(struct worker *worker, struct stops stops, bool may_descend,
                                 struct dirstream *stream);
struct listing *listing_read_below(struct worker *worker, struct stops stops, bool may_descend);

void listing_free(struct listing *listing);
