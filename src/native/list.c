// The task of listing a directory, or its next piece.
#include <errno.h>
#include <sys/stat.h>

#include "metadata.h"
#include "task.h"

enum { PIECE_ENTRIES = 4096 };

// What opening a directory has shown.
struct opening {
  uint64_t inode; // 0 if it was not looked up.
  int search_error;
};

static void identify(struct directory *directory, struct opening *opening) {
  int fd = directory->listing.fd;
  struct stat status = {0};
  // Looking up "." also shows whether the names in here can be used at all.
  if (fstatat(fd, ".", &status, 0) != 0) {
    opening->search_error = errno;
    fstat(fd, &status);
  }
  opening->inode = status.st_ino;
  if (directory->file_system.known && directory->file_system.device == status.st_dev) return;
  directory->file_system = (struct file_system){true, dirstream_file_system(fd), status.st_dev};
}

static int open_listing(struct worker *worker, struct directory *directory, struct opening *opening) {
  struct directory *parent = directory->parent;
  enum file_system_kind kind = parent->file_system.kind;
  if (worker->is_caller && kind == FS_OTHER) return EREMOTE;
  int error = directory_pin(worker->cache, parent);
  if (error) return error;

  int fd = kind == FS_OTHER ? -1 : dirstream_open_on_same_mount(parent->kept.fd, directory->name);
  bool needs_stat = fd < 0 || kind != FS_EXT4;
  if (fd < 0) fd = worker->is_caller ? -EREMOTE : directory_open(worker->cache, directory);
  directory_unpin(parent);
  if (fd < 0) return -fd;

  directory->listing.fd = fd;
  directory->file_system = parent->file_system;
  if (needs_stat) identify(directory, opening);
  return 0;
}

// Reads to the end, to an error, or to the end of a piece.
static int gather(struct worker *worker, struct directory *directory, bool may_pause, bool *done) {
  bool is_ext4 = directory->file_system.kind == FS_EXT4;
  while (!*done) {
    if (*worker->cancelled) return ECANCELED;
    if (may_pause && entries_count(&worker->entries) >= PIECE_ENTRIES) break;
    int error = dirstream_read(&directory->listing, is_ext4, &worker->block, &worker->entries, done);
    if (error) return error;
  }
  return 0;
}

static struct reply *pack(struct worker *worker, struct directory *directory) {
  struct entries *entries = &worker->entries;
  uint32_t stat_types = worker->options->stat_types;
  uint32_t fields = entries->types & stat_types ? directory->task.fields : 0;
  if (worker->options->sorted && entries_sort(entries) != 0) return NULL;
  struct reply *reply = reply_pack(&worker->reply, entries, fields);
  if (!reply || !fields) return reply;

  double *row = reply_rows(reply);
  for (size_t i = 0; i < reply->count && !*worker->cancelled; i++) {
    const struct entry *entry = &entries_array(entries)[i];
    if (stat_types & (1u << entry->type)) {
      metadata_fetch(directory->listing.fd, entries_name(entries, entry), false, fields, row);
    }
    row += metadata_row_length(fields);
  }
  return reply;
}

static void finish_listing(struct worker *worker, struct directory *directory) {
  bool may_have_children = worker->entries.types & (1u << DT_DIR | 1u << DT_UNKNOWN);
  if (may_have_children) {
    directory_keep(worker->cache, directory, directory->listing);
    directory_unpin(directory);
  } else {
    dirstream_close(directory->listing);
  }
  directory->listing = DIRSTREAM_CLOSED;
}

struct reply *task_list(struct worker *worker, struct directory *directory) {
  struct descriptor_cache *cache = worker->cache;
  bool resumed = directory->listing.fd >= 0;
  if (resumed && worker->is_caller) return TASK_DECLINED;
  struct opening opening = {0};
  int error = resumed ? 0 : open_listing(worker, directory, &opening);
  if (error) return worker->is_caller ? TASK_DECLINED : task_fail_to_open(worker, error);

  // A directory left half read holds a descriptor, so only a few at a time may be.
  bool may_pause = !worker->options->sorted && (resumed || cache->half_read < cache->budget);
  bool done = false;
  error = gather(worker, directory, may_pause, &done);
  bool more = !done && !error;
  if (!opening.inode) opening.inode = worker->entries.own_inode;
  if (!opening.inode && !resumed) identify(directory, &opening);
  if (!error && entries_count(&worker->entries) > 0) error = opening.search_error;

  struct reply *reply = pack(worker, directory);
  if (reply) {
    reply->error = error;
    reply->failed_step = FAILED_READ;
    if (more) reply->flags |= REPLY_MORE;
    reply->device = (double)directory->file_system.device;
    reply->inode_high = opening.inode >> 32;
    reply->inode_low = (uint32_t)opening.inode;
  }
  if (more != resumed) atomic_fetch_add(&cache->half_read, more ? 1u : -1u);
  if (!more) finish_listing(worker, directory);
  return reply;
}
