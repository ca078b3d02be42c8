// The threads of one scan. They take directories from a queue that the caller ranks and replaces
// as a whole, and leave replies for it to collect.
#pragma once

#include "task.h"

struct pool;

// `notify` is called from a worker, once for each pool_arm that returned false.
struct pool *pool_create(struct read_options options, void (*notify)(void *), void *context);

// Cancels all work and ends the threads. One that hangs in a read frees the pool when it returns.
void pool_close(struct pool *pool);

struct descriptor_cache *pool_cache(struct pool *pool);

// Takes over `queue`, from malloc. Its directories must stay alive until it is replaced.
// Returns an errno if there is work and not one thread could be started.
int pool_replace_queue(struct pool *pool, struct directory **queue, size_t length, unsigned workers);

// Trades an empty buffer for the replies so far. Returns an errno if one was lost.
int pool_collect(struct pool *pool, struct buffer *replies);

// Has the caller do tasks in place of one thread, for a moment or until there are replies worth
// collecting; returns whether there are. It spares the switches between threads, which cost a tenth
// of a warm scan. Without `may_read` the caller only waits for that moment.
bool pool_assist(struct pool *pool, bool may_read);

// Blocks until there are replies: many, if they come quickly.
void pool_wait(struct pool *pool);

// Whether replies are worth collecting now; if not, `notify` will say when. With `eager` a single
// reply is worth it.
bool pool_arm(struct pool *pool, bool eager);
