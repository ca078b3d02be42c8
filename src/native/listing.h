// Reads one directory of a subtree: opens it, gathers and sorts its entries, fetches their metadata,
// and picks the subdirectories to read next.
#pragma once

#include "job.h"
#include "stops.h"

// A directory's entries. An unsorted scan reads a huge directory in pieces, one listing each.
struct listing {
  struct entries entries; // Subdirectories to read next are marked ENTRY_ENTERED.
  double *rows;           // The entries' metadata, or NULL.
  size_t size;            // The bytes that the listing and its entries take.

  // These fields are set only for the top directory of a subtree. `error` occurred after the entries were
  // read, and `more` says whether another piece of the directory follows.
  int error;
  enum failed_operation failed_operation;
  bool more;

  // These fields are set only below the top. A hole is a directory that was left unread, and has no entries.
  bool is_hole;
  bool is_mount_point;

  // The subdirectories to read, which subtree.c creates.
  struct node *children;
  size_t child_count;
};

// Both functions read `worker->directory`, and return NULL when memory has run out. They pick
// subdirectories only with `may_descend`. `stream` stays open until the top directory's last piece.
struct listing *listing_read_top(struct worker *worker, struct stops stops, bool may_descend,
                                 struct dirstream *stream);
struct listing *listing_read_below(struct worker *worker, struct stops stops, bool may_descend);

void listing_free(struct listing *listing);
