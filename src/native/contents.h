// Reads regular files. Each function leaves its bytes in `worker->text`, and returns 0 or an errno.
#pragma once

#include "job.h"

// The part of a file to read. It mirrors `Range` in src/model/request.ts.
struct range {
  int64_t offset;
  uint32_t length;
  bool follow, may_download;
};

int contents_read_whole(struct worker *worker, int parent_fd, const char *name, bool follow);

// Reads part of a file, and then stores the file's metadata in `row`.
int contents_read_range(struct worker *worker, int parent_fd, const char *name, struct range range,
                        uint32_t fields, double *row);
