#include "nodes.h"

struct listing stalled_listing = {.is_hole = true, .is_mount_point = true};

void nodes_discard_listing(struct listing *listing, size_t first_child) {
  if (!listing || listing == &stalled_listing) return;
  for (size_t i = first_child; listing->children && i < listing->child_count; i++) {
    directory_release(listing->children[i].directory);
  }
  free(listing->children);
  listing_free(listing);
}

void nodes_clear(struct node *node) {
  nodes_discard_listing(listing_of(node), node->next_child);
  directory_release(node->directory);
}
