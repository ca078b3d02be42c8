// A thread-pool job that performs one operation, such as a stat, on each file name in a list. It
// implements `FileRequest` in src/model/request.ts.
#pragma once

#include "contents.h"
#include "job.h"

// Must match `REQUEST_KINDS` in src/model/request.ts.
enum request_kind {
  REQUEST_LSTAT,
  REQUEST_STAT,
  REQUEST_DEVICE,
  REQUEST_READ_LINK,
  REQUEST_READ,
  REQUEST_READ_FOLLOW,
  REQUEST_PEEK,
  REQUEST_READ_RANGE,
  REQUEST_MAY_READ,
  REQUEST_MAY_WRITE,
  REQUEST_UNLINK,
  REQUEST_REMOVE_DIRECTORY,
  REQUEST_RENAME, // The request has one name, and the new name is stored directly after it.
};

// The operation that a request performs on each name.
struct operation {
  enum request_kind kind;
  uint32_t fields;
  struct range range; // For REQUEST_READ_RANGE.
};

// Creates a job that performs `operation` on each of `names`, which are NUL-terminated. Name i lies
// in the directory `directories[rows[i]]`. Copies its arguments. Returns NULL when memory has run
// out.
struct job *request_create(const struct operation *operation, struct directory *const *directories,
                           const int32_t *rows, size_t count, const char *names, size_t names_size);
