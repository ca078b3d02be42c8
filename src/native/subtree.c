// Reads a directory tree in parallel. Workers take directories from a queue that is in depth-first
// order. Once a directory has been read, its subdirectories replace it in the queue. The JavaScript
// thread walks the tree behind the workers, and its position is called the cursor. That thread
// copies the entries into batches ("blocks") for JavaScript, and frees the originals.
#include "subtree.h"

#include "listing.h"
#include "metadata.h"

// A block is full when it has MAX_BLOCK_ITEMS entries or directories, or MAX_BLOCK_NAME_BYTES of names.
enum { MAX_BLOCK_ITEMS = 4096, MAX_BLOCK_NAME_BYTES = 64 * 1024 };

// A directory in the subtree.
struct node {
  struct node *parent;
  struct directory *directory;
  unsigned depth;
  _Atomic(struct listing *) listing; // NULL until the directory has been read.

  // For an unread directory: the neighbours in the queue, and the worker that has claimed the directory.
  // Guarded by the pool's lock.
  struct node *previous, *next;
  struct worker *worker;

  // How far the JavaScript thread has got in copying this directory's entries to the output.
  // `block_number` identifies the last output batch that included this directory, and `row` is the
  // directory's index in that batch's table of directories.
  size_t next_entry, next_child;
  uint32_t block_number, row;
};

struct subtree {
  struct job job;
  struct scan *scan;
  unsigned levels;
  struct dirstream top_stream;

  // Guarded by the pool's lock. The queue is a ring, and also holds the nodes that are being read.
  struct node queue;
  size_t unclaimed;
  struct node *awaited; // The unread node that the cursor waits for, or NULL.

  // Only the JavaScript thread uses these fields.
  struct node top;
  struct node *cursor;
  struct node *blocked_by; // The unread node at which the last block ended, or NULL.
  size_t bytes_packed;    // The total size of the listings that the cursor started on in the last block.
  uint32_t block_number;

  size_t stops_size;
  unsigned char stops[];
};

// The empty listing that stands in for a directory when opening the directory seems to hang.
static struct listing stalled = {.is_hole = true, .is_mount_point = true};

static struct subtree *subtree_of(struct job *job) {
  return (struct subtree *)job;
}

static struct listing *listing_of(struct node *node) {
  return atomic_load_explicit(&node->listing, memory_order_acquire);
}

// ---- Freeing

// Frees a listing, and releases its unread subdirectories, which start at index `first_child`.
static void discard(struct listing *listing, size_t first_child) {
  if (!listing || listing == &stalled) return;
  for (size_t i = first_child; listing->children && i < listing->child_count; i++) {
    directory_release(listing->children[i].directory);
  }
  free(listing->children);
  listing_free(listing);
}

// Frees what a node holds, once all its children have been freed.
static void clear(struct node *node) {
  discard(listing_of(node), node->next_child);
  directory_release(node->directory);
}

static void destroy(struct job *job) {
  struct subtree *subtree = subtree_of(job);
  // This uses no recursion, since a tree can be deeper than the call stack.
  for (struct node *node = subtree->cursor; node;) {
    struct listing *listing = listing_of(node);
    if (listing && node->next_child < listing->child_count) {
      node = &listing->children[node->next_child++];
    } else {
      clear(node);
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
  if (node && node->worker && node->worker->is_opening) finish_node(subtree, node, &stalled);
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
  discard(worker->listing, 0);
  struct listing *listing = worker->listing =
      worker->depth == 0 ? listing_read_top(worker, stops, may_descend, &subtree->top_stream)
                         : listing_read_below(worker, stops, may_descend);
  entries_reset(&worker->entries);
  if (!listing || !create_children(worker, listing)) {
    discard(listing, 0);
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
  else discard(worker->listing, 0);
  // If memory ran out, there is no listing and the node is never finished. That is harmless,
  // because running out of memory ends the scan.
  worker->listing = NULL;
  directory_release(worker->directory);
}

// ---- The cursor

static bool add_directory(struct subtree *subtree, struct reply_writer *writer, struct node *node,
                    uint32_t from, int32_t entry, unsigned first_depth) {
  node->block_number = subtree->block_number;
  node->row = writer->header.directory_count;
  return reply_add_directory(writer, node->directory, from, entry,
                             (int32_t)(node->depth - first_depth));
}

// Adds to the current block the entry that the cursor has just passed.
static bool add_entry(struct subtree *subtree, struct reply_writer *writer, bool is_entered) {
  struct node *node = subtree->cursor;
  struct listing *listing = listing_of(node);
  size_t index = node->next_entry - 1;
  const struct entry *entry = &entries_array(&listing->entries)[index];
  unsigned flags = (entry->flags & ENTRY_NOT_ASCII) | (is_entered ? ENTRY_ENTERED : 0);
  uint32_t fields = subtree->scan->fields;
  entries_prefetch(&listing->entries, entry);
  writer->header.hole_count += entry->type == DT_DIR && !is_entered;
  return reply_add_entry(writer, entries_name(&listing->entries, entry), entry->name_size, node->row,
                         flags, entry->type) &&
         (!listing->rows ||
          reply_add_metadata(writer, fields, listing->rows + index * metadata_row_length(fields)));
}

// Moves the cursor up to the parent directory.
static bool leave_directory(struct subtree *subtree, struct reply_writer *writer,
                            unsigned first_depth) {
  struct node *node = subtree->cursor, *parent = node->parent;
  clear(node);
  subtree->cursor = parent;
  if (parent->block_number != subtree->block_number &&
      !add_directory(subtree, writer, parent, node->row, -1, first_depth)) {
    return false;
  }
  return !subtree->scan->children_first || add_entry(subtree, writer, true);
}

static bool is_at_end(struct node *node) {
  return node->next_entry == entries_count(&listing_of(node)->entries);
}

static bool is_full(const struct reply_writer *writer) {
  return writer->header.entry_count >= MAX_BLOCK_ITEMS ||
         writer->header.directory_count >= MAX_BLOCK_ITEMS ||
         writer->names.length >= MAX_BLOCK_NAME_BYTES;
}

// Advances the cursor through the tree and adds the entries that it passes to the block. Stops when
// the block is full, or earlier, such as at an unread directory. Returns false when memory has run
// out.
static bool fill_block(struct subtree *subtree, struct reply_writer *writer) {
  const struct reply *header = &writer->header;
  unsigned first_depth = subtree->cursor->depth;
  bool may_cut = !subtree->scan->whole_directories || listing_of(&subtree->top)->child_count > 0;
  if (!add_directory(subtree, writer, subtree->cursor, 0, -1, first_depth)) return false;

  while (!may_cut || !is_full(writer)) {
    struct node *node = subtree->cursor;
    struct listing *listing = listing_of(node);
    if (node->next_entry == entries_count(&listing->entries)) {
      if (!node->parent) break;
      if (!leave_directory(subtree, writer, first_depth)) return false;
      continue;
    }

    unsigned flags = entries_array(&listing->entries)[node->next_entry].flags;
    struct node *child = flags & ENTRY_ENTERED ? &listing->children[node->next_child] : NULL;
    const struct listing *below = child ? listing_of(child) : NULL;
    if (child && !below) {
      subtree->blocked_by = child;
      break;
    }
    bool stands_alone = may_cut && ((flags & ENTRY_MOUNT_POINT) || (below && below->is_mount_point));
    if (stands_alone && header->entry_count > 0) break;

    bool is_entered = below && !below->is_hole;
    node->next_entry++;
    writer->header.entered_count += is_entered;
    if (!add_entry(subtree, writer, is_entered)) return false;
    if (child) {
      node->next_child++;
      subtree->bytes_packed += below->size;
      if (is_entered) subtree->cursor = child;
      else clear(child);
    }
    if (is_entered &&
        !add_directory(subtree, writer, child, node->row, header->entry_count - 1, first_depth)) {
      return false;
    }
    if (stands_alone) break;
  }
  return true;
}

static int pack(struct job *job, struct reply_writer *writer) {
  struct subtree *subtree = subtree_of(job);
  struct node *top = &subtree->top;
  struct listing *listing = listing_of(top);
  subtree->block_number++;
  subtree->blocked_by = NULL;
  subtree->bytes_packed = top->next_entry == 0 ? listing->size : 0;
  if (!fill_block(subtree, writer)) return ENOMEM;

  struct reply *header = &writer->header;
  bool ends_piece = subtree->cursor == top && is_at_end(top);
  header->device = device_as_number(top->directory->file_system.device);
  header->last_directory = subtree->cursor->row;
  header->more = !ends_piece || listing->more;
  if (!ends_piece) return 0;

  header->error = listing->error;
  header->failed_operation = listing->failed_operation;
  if (listing->more) {
    discard(listing, top->next_child);
    top->next_entry = top->next_child = 0;
    top->listing = NULL;
    subtree->blocked_by = top;
  }
  return 0;
}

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

static const struct job_methods METHODS = {claim, run, publish, pack, resume, skip_stalled, destroy};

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
