// The job that reads a directory and everything below it, except the subdirectories that it must leave
// unread for JavaScript to decide on.
#pragma once

#include "job.h"

// Takes over the reference to `top`. The job descends at most `levels` levels. The stop conditions
// are copied. Returns NULL when memory has run out.
struct job *subtree_create(struct scan *scan, struct directory *top, unsigned levels,
                           const char *stops, size_t stops_size);
