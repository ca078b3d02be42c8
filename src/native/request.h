// The job of finding out one thing about each of some names.
#pragma once

#include "job.h"

// As `RequestKind` in src/native/addon.ts.
enum request_kind {
  REQUEST_LSTAT,
  REQUEST_STAT,
  REQUEST_DEVICE,
  REQUEST_READ_LINK,
  REQUEST_READ,
  REQUEST_READ_FOLLOW,
  REQUEST_PEEK,
};

// Each name is ended by a NUL, and is in the directory that its row picks from `directories`. All is
// copied. Returns NULL when memory has run out.
struct job *request_create(struct scan *scan, enum request_kind kind, uint32_t fields,
                           struct directory *const *directories, const int32_t *rows, size_t count,
                           const char *names, size_t names_size);
