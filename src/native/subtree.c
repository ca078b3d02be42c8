// Reads a directory tree in parallel. Workers take directories from a queue that is in depth-first
// order. Once a directory has been read, its subdirectories replace it in the queue. cursor.c passes
// the entries on to JavaScript.
#include "subtree.h"

#include "cursor.h"

static void destroy(struct job *job) {
  struct subtree *subtree = subtree_of(job);
  // This uses no recursion, since a tree can be deeper than the call stack.
  for (struct node *node = subtree->cursor; node;) {
    struct listing *listing = listing_of(node);
    if (listing && node->next_child < listing->child_count) {
      node = &listing->children[node->next_child++];
    } else {
      nodes_clear(node);
      node = node->parent;
    }
  }
  if (subtree->top_stream.fd >= 0) atomic_fetch_sub(&descriptor_cache.half_read, 1);
  dirstream_close(subtree->top_stream);
  free(subtree);
}

// ---- The queue, under the pool's lock

static void enqueue_before(struct subtree *subtree, struct node *node, struct node *next) {
  node->next = next;
  node->previous = next->previous;
  node->previous->next = node;
  next->previous = node;
  subtree->unclaimed++;
}

static void update_state(struct subtree *subtree) {
  if (subtree->awaited && listing_of(subtree->awaited)) subtree->awaited = NULL;
  subtree->job.has_work = subtree->unclaimed > 0;
  subtree->job.has_output = !subtree->awaited;
  subtree->job.is_complete = subtree->queue.next == &subtree->queue;
}

// Gives a node its listing, and replaces the node in the queue with the node's children.
static void finish_node(struct subtree *subtree, struct node *node, struct listing *listing) {
  for (size_t i = 0; i < listing->child_count; i++) {
    listing->children[i].parent = node;
    enqueue_before(subtree, &listing->children[i], node);
  }
  node->previous->next = node->next;
  node->next->previous = node->previous;
  node->worker->node = NULL;
  node->worker = NULL;
  subtree->job.bytes_ahead += listing->size;
  atomic_store_explicit(&node->listing, listing, memory_order_release);
  update_state(subtree);
}

static void skip_stalled(struct job *job) {
  struct subtree *subtree = subtree_of(job);
  struct node *node = subtree->awaited;
  if (node && node->worker && node->worker->is_opening) finish_node(subtree, node, &stalled_listing);
}

// ---- The worker's side

static void claim(struct job *job, struct worker *worker) {
  struct subtree *subtree = subtree_of(job);
  struct node *node = subtree->queue.next;
  while (node->worker) node = node->next;
  node->worker = worker;
  // If opening the directory hangs, the scan may give up on it and free the node. So the worker
  // keeps its own copy of the node's fields.
  worker->node = node;
  worker->depth = node->depth;
  directory_retain(worker->directory = node->directory);
  job->has_work = --subtree->unclaimed > 0;
}

static bool create_children(struct worker *worker, struct listing *listing) {
  if (listing->child_count == 0) return true;
  struct node *child = listing->children = calloc(listing->child_count, sizeof *child);
  if (!child) return false;
  listing->size += listing->child_count * (sizeof *child + sizeof(struct directory));
  const struct entry *entry = entries_array(&listing->entries);
  for (; child < listing->children + listing->child_count; child++, entry++) {
    while (!(entry->flags & ENTRY_ENTERED)) entry++;
    const char *name = entries_name(&listing->entries, entry);
    child->directory = directory_create(worker->directory, name, entry->name_size - 1, false);
    child->depth = worker->depth + 1;
    if (!child->directory) return false;
  }
  return true;
}

static struct outcome run(struct job *job, struct worker *worker) {
  struct subtree *subtree = subtree_of(job);
  const struct stops stops = {subtree->stops, subtree->stops + subtree->stops_size};
  bool may_descend = worker->depth < subtree->levels;
  // If this read is a retry after descriptors ran out, free the listing left by the failed attempt.
  nodes_discard_listing(worker->listing, 0);
  struct listing *listing = worker->listing =
      worker->depth == 0 ? listing_read_top(worker, stops, may_descend, &subtree->top_stream)
                         : listing_read_below(worker, stops, may_descend);
  entries_reset(&worker->entries);
  if (!listing || !create_children(worker, listing)) {
    nodes_discard_listing(listing, 0);
    worker->listing = NULL;
    return (struct outcome){.error = ENOMEM};
  }
  return (struct outcome){
      .error = listing->failed_operation == FAILED_OPEN ? listing->error : 0,
      .entries = entries_count(&listing->entries),
  };
}

static void publish(struct job *job, struct worker *worker) {
  struct subtree *subtree = subtree_of(job);
  if (worker->node && worker->listing) finish_node(subtree, worker->node, worker->listing);
  else nodes_discard_listing(worker->listing, 0);
  // If memory ran out, there is no listing and the node is never finished. That is harmless,
  // because running out of memory ends the scan.
  worker->listing = NULL;
  directory_release(worker->directory);
}

// ---- The JavaScript thread's side

static void resume(struct job *job) {
  struct subtree *subtree = subtree_of(job);
  struct node *awaited = subtree->awaited = subtree->blocked_by;
  if (awaited == &subtree->top) enqueue_before(subtree, awaited, &subtree->queue);
  // Workers pause when `bytes_ahead` reaches the read-ahead limit. The output may be waiting for a
  // directory that no worker has claimed, while later directories have used up the limit. Reset
  // `bytes_ahead` in that case, or the awaited directory would never be read.
  bool is_unclaimed = awaited && !awaited->worker && !listing_of(awaited);
  bool has_caught_up = is_unclaimed || subtree->bytes_packed > job->bytes_ahead;
  job->bytes_ahead = has_caught_up ? 0 : job->bytes_ahead - subtree->bytes_packed;
  update_state(subtree);
}

static const struct job_methods METHODS = {claim, run, publish, cursor_pack, resume, skip_stalled, destroy};

struct job *subtree_create(struct scan *scan, struct directory *top, unsigned levels,
                           const char *stops, size_t stops_size) {
  struct subtree *subtree = malloc(sizeof *subtree + stops_size);
  if (!subtree) {
    directory_release(top);
    return NULL;
  }
  *subtree = (struct subtree){
      .job = {.methods = &METHODS, .references = 1},
      .scan = scan,
      .levels = levels,
      .top_stream = DIRSTREAM_CLOSED,
      .queue = {.previous = &subtree->queue, .next = &subtree->queue},
      .awaited = &subtree->top,
      .top = {.directory = top},
      .cursor = &subtree->top,
      .stops_size = stops_size,
  };
  memcpy(subtree->stops, stops, stops_size);
  enqueue_before(subtree, &subtree->top, &subtree->queue);
  update_state(subtree);
  return &subtree->job;
}
