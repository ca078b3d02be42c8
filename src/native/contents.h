// Reads regular files. Each function leaves its bytes in `worker->text`, and returns 0 or an errno.
#pragma once

#include "job.h"

// As `Range` in src/model/request.ts.
struct range {
  int64_t offset;
  uint32_t length;
  bool follow, may_download;
};

int contents_read_whole(struct worker *worker, int parent_fd, const char *name, bool follow);

// Also fills the row, with the file's metadata after the read.
int contents_read_range(struct worker *worker, int parent_fd, const char *name, struct range range,
                        uint32_t fields, double *row);
