// The job that reads a directory tree. It leaves some subdirectories unread, so that JavaScript can
// decide whether to enter them.
#pragma once

#include "job.h"

// Creates a job that reads the directory `top` and at most `levels` levels below it. The job takes
// over the reference to `top`. It copies `stops`, the conditions for not entering a subdirectory.
// Returns NULL when memory has run out.
struct job *subtree_create(struct scan *scan, struct directory *top, unsigned levels,
                           const char *stops, size_t stops_size);
