// The job that reads a directory and everything below it, except where it must leave a hole.
#pragma once

#include "job.h"

// Takes over the reference to `top`. It descends `levels` levels at most, and copies the stop
// conditions. Returns NULL when memory has run out.
struct job *subtree_create(struct scan *scan, struct directory *top, unsigned levels,
                           const char *stops, size_t stops_size);
