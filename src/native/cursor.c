#include "cursor.h"

#include "metadata.h"

// A block is full when it has MAX_BLOCK_ITEMS entries or directories, or MAX_BLOCK_NAME_BYTES of names.
enum { MAX_BLOCK_ITEMS = 4096, MAX_BLOCK_NAME_BYTES = 64 * 1024 };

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
  nodes_clear(node);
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
      else nodes_clear(child);
    }
    if (is_entered &&
        !add_directory(subtree, writer, child, node->row, header->entry_count - 1, first_depth)) {
      return false;
    }
    if (stands_alone) break;
  }
  return true;
}

int cursor_pack(struct job *job, struct reply_writer *writer) {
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
    nodes_discard_listing(listing, top->next_child);
    top->next_entry = top->next_child = 0;
    top->listing = NULL;
    subtree->blocked_by = top;
  }
  return 0;
}
