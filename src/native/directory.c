#include "directory.h"

enum { NOT_KEPT = -1, MAX_CLIMB = 64 };

struct descriptor_cache descriptor_cache = {.lock = LOCK_INITIALIZER};

static bool pin_if_kept(struct directory *directory) {
  for (int users = directory->users; users != NOT_KEPT;) {
    if (atomic_compare_exchange_weak(&directory->users, &users, users + 1)) return true;
  }
  return false;
}

// Removes a directory's stream from the descriptor cache, unless the stream is in use. The caller
// must hold the cache's lock. The caller must unlock before closing the returned stream, because a
// close can block on a network file system.
static struct dirstream evict(struct directory *directory) {
  int unused = 0;
  if (!atomic_compare_exchange_strong(&directory->users, &unused, NOT_KEPT)) return DIRSTREAM_CLOSED;
  *(directory->older ? &directory->older->newer : &descriptor_cache.oldest) = directory->newer;
  *(directory->newer ? &directory->newer->older : &descriptor_cache.newest) = directory->older;
  descriptor_cache.count--;
  return directory->kept;
}

static struct dirstream evict_oldest(void) {
  struct dirstream evicted = DIRSTREAM_CLOSED;
  for (struct directory *next = descriptor_cache.oldest; next && evicted.fd < 0; next = next->newer) {
    evicted = evict(next);
  }
  return evicted;
}

struct directory *directory_create(struct directory *parent, const char *name, size_t length,
                                   bool follow) {
  struct directory *directory = malloc(sizeof *directory + length + 1);
  if (!directory) return NULL;
  *directory = (struct directory){
      .parent = parent,
      .references = 1,
      .users = parent ? NOT_KEPT : 1, // The working directory is always pinned.
      .kept = {.fd = WORKING_DIRECTORY},
      .follow = follow,
  };
  memcpy(directory->name, name, length);
  directory->name[length] = '\0';
  if (parent) directory_retain(parent);
  return directory;
}

void directory_retain(struct directory *directory) {
  atomic_fetch_add(&directory->references, 1);
}

static void close_kept(struct directory *directory) {
  // Return early only if the descriptor is unset. A check of `users` would be unsafe: another
  // thread may be halfway through evicting this directory from the descriptor cache, and this
  // thread must wait for the eviction by taking the lock below.
  if (directory->kept.fd < 0) return;
  lock_acquire(&descriptor_cache.lock);
  struct dirstream kept = evict(directory);
  lock_release(&descriptor_cache.lock);
  dirstream_close(kept);
}

void directory_release(struct directory *directory) {
  // Recursion could overflow the stack: freeing one leaf may free tens of thousands of ancestors.
  while (directory && atomic_fetch_sub(&directory->references, 1) == 1) {
    struct directory *parent = directory->parent;
    close_kept(directory);
    free(directory);
    directory = parent;
  }
}

// Closes the oldest cached descriptor that is not in use. Returns false if all are in use.
static bool close_oldest(void) {
  lock_acquire(&descriptor_cache.lock);
  struct dirstream evicted = evict_oldest();
  lock_release(&descriptor_cache.lock);
  dirstream_close(evicted);
  return evicted.fd >= 0;
}

bool cache_make_room(int result) {
  return lacks_descriptors(-result) && close_oldest();
}

void cache_close_unused(void) {
  while (close_oldest()) {}
}

static bool is_same(int fd, const struct directory *directory) {
  struct status status;
  return file_stat_open(fd, &status) == 0 && status.inode == directory->inode &&
         status.device == directory->file_system.device;
}

int directory_open(struct directory *directory) {
  int fd;
  do fd = file_open_directory(directory->parent->kept.fd, directory->name, directory->follow);
  while (cache_make_room(fd));
  if (fd >= 0 && directory->must_be_same && !is_same(fd, directory)) {
    file_close(fd);
    return -ESTALE;
  }
  return fd;
}

void directory_keep(struct directory *directory, struct dirstream stream) {
  struct dirstream surplus = stream;
  lock_acquire(&descriptor_cache.lock);
  if (!pin_if_kept(directory)) {
    surplus = descriptor_cache.count >= descriptor_cache.budget ? evict_oldest() : DIRSTREAM_CLOSED;
    directory->kept = stream;
    directory->older = descriptor_cache.newest;
    directory->newer = NULL;
    *(descriptor_cache.newest ? &descriptor_cache.newest->newer : &descriptor_cache.oldest) = directory;
    descriptor_cache.newest = directory;
    descriptor_cache.count++;
    directory->users = 1;
  }
  lock_release(&descriptor_cache.lock);
  dirstream_close(surplus);
}

// Returns how many levels `below` lies under `directory`, or 0 if following ".." from `below` does not
// reach `directory` within MAX_CLIMB levels.
static unsigned levels_below(const struct directory *directory, const struct directory *below) {
  for (unsigned levels = 1; below->parent && !below->follow && levels <= MAX_CLIMB; levels++) {
    if ((below = below->parent) == directory) return levels;
  }
  return 0;
}

// Reopens a directory by following ".." from a descendant that is still open, and keeps the
// directory open until directory_unpin. Without this shortcut, each step back up a very deep tree
// would reopen the whole path from the root.
static bool pin_from_below(struct directory *directory) {
  unsigned levels = 0;
  int fd = -1;
  lock_acquire(&descriptor_cache.lock);
  for (struct directory *kept = descriptor_cache.newest; kept && !levels; kept = kept->older) {
    // The descriptor is duplicated, since the descendant may be freed as soon as the lock is released.
    if ((levels = levels_below(directory, kept))) fd = file_duplicate(kept->kept.fd);
  }
  lock_release(&descriptor_cache.lock);

  for (; levels > 0 && fd >= 0; levels--) {
    int above;
    do above = file_open_parent(fd);
    while (cache_make_room(above));
    file_close(fd);
    fd = above;
  }
  if (fd < 0) return false;
  // Following ".." leads to the wrong directory if the descendant has been moved, so check.
  if (!is_same(fd, directory)) {
    file_close(fd);
    return false;
  }
  directory_keep(directory, (struct dirstream){.fd = fd});
  return true;
}

int directory_pin(struct directory *directory) {
  size_t levels = 0;
  struct directory *pinned = directory;
  for (; !pin_if_kept(pinned); pinned = pinned->parent) {
    if (++levels == MAX_CLIMB && pin_from_below(directory)) return 0;
  }
  if (levels == 0) return 0;

  struct directory **route = malloc(levels * sizeof *route);
  if (!route) {
    directory_unpin(pinned);
    return ENOMEM;
  }
  route[levels - 1] = directory;
  for (size_t i = levels - 1; i > 0; i--) route[i - 1] = route[i]->parent;

  int fd = 0;
  for (size_t i = 0; i < levels && fd >= 0; i++) {
    fd = directory_open(route[i]);
    directory_unpin(route[i]->parent);
    if (fd >= 0) directory_keep(route[i], (struct dirstream){.fd = fd});
  }
  free(route);
  return fd < 0 ? -fd : 0;
}

void directory_unpin(struct directory *directory) {
  atomic_fetch_sub(&directory->users, 1);
}
