// The JavaScript thread walks a subtree behind the workers, and its position is called the cursor.
// That thread copies the entries into batches ("blocks") for JavaScript, and frees the originals.
#pragma once

#include "nodes.h"

// Writes the subtree's next block to `writer`, and advances the cursor. Returns 0 or ENOMEM.
int cursor_pack(struct job *job, struct reply_writer *writer);
