#include "listing.h"

#include "metadata.h"

enum {
  PIECE_ENTRIES = 4096,
  // Up to this many bytes of directory entries are copied into a `struct listing`. Above this size,
  // the struct takes ownership of the entries' buffers instead.
  MAX_COPIED_BYTES = 256 * 1024,
};

// Fills in the `inode` and `file_system` fields of an open directory. Returns an errno if names
// cannot be looked up in the directory, as when it lacks execute permission.
static int identify(struct directory *directory, int fd) {
  struct status status = {0};
  int search_error = file_stat_searchable(fd, &status);
  if (search_error) file_stat_open(fd, &status);
  directory->inode = status.inode;
  if (!directory->file_system.known || directory->file_system.device != status.device) {
    directory->file_system = (struct file_system){true, dirstream_file_system(fd), status.device};
  }
  // A directory whose contents are only in the cloud is as slow as a network mount, even on a local
  // volume. Mark its file system as unknown, so that the file system is detected again for each
  // subdirectory.
  if (status.is_dataless) directory->file_system = (struct file_system){false, FS_OTHER, status.device};
  return search_error;
}

struct open_result {
  int fd; // A descriptor, or a negative errno.
  int search_error;
  bool is_on_same_mount; // Whether the open has proved that the directory is on its parent's mount.
};

// Opens a directory. The caller must hold the parent open with directory_pin. On a local file
// system, dirstream_open_on_same_mount is tried first. If that call fails with ENOSYS, a plain open
// follows. With `must_open`, a plain open follows any failure. On ext4, `directory->inode` may stay
// unset until `gather` reads the entries.
static struct open_result open_directory(struct directory *directory, bool must_open) {
  const struct directory *parent = directory->parent;
  enum file_system_kind kind = parent->file_system.kind;
  int fd = kind == FS_OTHER ? -ENOSYS : dirstream_open_on_same_mount(parent->kept.fd, directory->name);
  directory->file_system = parent->file_system;
  if (fd >= 0 && kind == FS_EXT4) return (struct open_result){fd, 0, true};
  bool is_on_same_mount = fd >= 0;
  if (fd == -ENOSYS || (fd < 0 && must_open)) fd = directory_open(directory);
  return (struct open_result){fd, fd < 0 ? 0 : identify(directory, fd), is_on_same_mount};
}

// Reads entries until the directory ends or an error occurs. With `may_pause`, reading also stops once
// there are PIECE_ENTRIES entries.
static int gather(struct worker *worker, struct dirstream *stream, bool may_pause, bool *done) {
  struct directory *directory = worker->directory;
  bool is_ext4 = directory->file_system.kind == FS_EXT4;
  unsigned flags = (is_ext4 ? READ_EXT4 : 0) | (worker->scan->stat_types & (1u << DT_REG) ? READ_STATUS : 0);
  int error = 0;
  while (!*done && !error && !(may_pause && entries_count(&worker->entries) >= PIECE_ENTRIES)) {
    error = worker->scan->cancelled
                ? ECANCELED
                : dirstream_read(stream, flags, &worker->records, &worker->entries, done);
  }
  if (!directory->inode && is_ext4 && !(directory->inode = worker->entries.own_inode)) {
    identify(directory, stream->fd);
  }
  return error;
}

// Moves the entries that were read from a directory into a new `struct listing`. If the entries
// take little space, they are copied into the same allocation as the struct.
static struct listing *take_entries(struct entries *gathered, size_t rows_size) {
  size_t records_size = gathered->records.length;
  size_t names_size = records_size ? gathered->names.length + NAME_PADDING : 0;
  bool is_copied = records_size + names_size <= MAX_COPIED_BYTES;
  struct listing *listing =
      malloc(sizeof *listing + rows_size + (is_copied ? records_size + names_size : 0));
  if (!listing) return NULL;
  *listing = (struct listing){
      .entries = *gathered,
      .rows = rows_size ? memset(listing + 1, 0, rows_size) : NULL,
      .size = sizeof *listing + rows_size + records_size + names_size,
  };
  if (!is_copied) {
    *gathered = (struct entries){0};
    return listing;
  }
  // A capacity of 0 marks memory that the buffer does not own.
  char *records = (char *)(listing + 1) + rows_size, *names = records + records_size;
  listing->entries.records = (struct buffer){records, records_size, 0};
  listing->entries.names = (struct buffer){names, gathered->names.length, 0};
  if (records_size) {
    memcpy(records, gathered->records.data, records_size);
    memcpy(names, gathered->names.data, names_size);
  }
  return listing;
}

// Reading a directory may return some metadata with each entry. Returns whether that metadata
// (`listed`) has all that the scan needs, so that the stat can be skipped.
static bool suffices(const struct status *listed, const struct scan *scan) {
  return !scan->exact_metadata && !(scan->fields & (1u << FIELD_LINKS)) &&
         (listed->inode || !(scan->fields & (1u << FIELD_INODE_LOW)));
}

static void fetch_metadata(struct worker *worker, int fd, struct listing *listing) {
  const struct scan *scan = worker->scan;
  struct file_system file_system = worker->directory->file_system;
  struct entries *entries = &listing->entries;
  for (size_t i = 0; i < entries_count(entries) && !scan->cancelled; i++) {
    struct entry *entry = &entries_array(entries)[i];
    if (!(scan->stat_types & (1u << entry->type))) continue;
    const char *name = entries_name(entries, entry);
    double *row = listing->rows + i * metadata_row_length(scan->fields);
    struct status listed;
    bool is_listed = dirstream_listed_status(entries, entry, &listed);
    listed.device = file_system.device;
    if (is_listed && suffices(&listed, scan)) {
      metadata_fill(0, &listed, scan->fields, row);
    } else if (file_system.kind == FS_OTHER) {
      metadata_fetch(fd, name, STAT_NO_FOLLOW, scan->fields, row);
    } else if (!metadata_fetch_local(fd, file_system.device, name, scan->fields, row)) {
      entry->flags |= ENTRY_MOUNT_POINT;
    }
    // Windows cannot open a locked file such as pagefile.sys, even for a stat. For such a file, use
    // the metadata that the directory read returned.
    bool is_refused = row[FIELD_ERROR] == -EBUSY || row[FIELD_ERROR] == -EPERM;
    if (is_listed && is_refused) metadata_fill(0, &listed, scan->fields, row);
    // Prefer the stat's type: d_type is missing on some file systems, and wrong for a mount point.
    if (row[FIELD_MODE]) entry->type = (uint32_t)row[FIELD_MODE] >> MODE_TYPE_SHIFT;
  }
}

static void pick_children(struct listing *listing, struct stops stops) {
  struct entries *entries = &listing->entries;
  for (size_t i = 0; i < entries_count(entries); i++) {
    struct entry *entry = &entries_array(entries)[i];
    if (entry->type != DT_DIR || (entry->flags & ENTRY_MOUNT_POINT) ||
        stops_match_name(stops, entries_name(entries, entry), entry)) {
      continue;
    }
    entry->flags |= ENTRY_ENTERED;
    listing->child_count++;
  }
}

static bool may_have_subdirectories(const struct entries *entries) {
  return entries->types & (1u << DT_DIR | 1u << DT_UNKNOWN);
}

static struct listing *build_listing(struct worker *worker, int fd, struct stops stops,
                                     bool may_descend) {
  const struct scan *scan = worker->scan;
  struct entries *gathered = &worker->entries;
  if (scan->natural && entries_are_ascii(gathered)) entries_sort_naturally(gathered);
  else if (scan->sorted && entries_sort(gathered) != 0) return NULL;
  size_t row_length = gathered->types & scan->stat_types ? metadata_row_length(scan->fields) : 0;
  struct listing *listing =
      take_entries(gathered, entries_count(gathered) * row_length * sizeof(double));
  if (listing && listing->rows) fetch_metadata(worker, fd, listing);
  if (listing && may_descend && may_have_subdirectories(&listing->entries)) {
    pick_children(listing, stops);
  }
  return listing;
}

static void close_or_keep(struct worker *worker, struct dirstream stream,
                          const struct listing *listing) {
  if (listing && may_have_subdirectories(&listing->entries)) {
    directory_keep(worker->directory, stream);
    directory_unpin(worker->directory);
  } else {
    dirstream_close(stream);
  }
}

static struct listing *without_entries(struct listing details) {
  struct listing *listing = malloc(sizeof *listing);
  details.size = sizeof details;
  if (listing) *listing = details;
  return listing;
}

struct listing *listing_read_top(struct worker *worker, struct stops stops, bool may_descend,
                                 struct dirstream *stream) {
  struct directory *directory = worker->directory;
  bool resumed = stream->fd >= 0;
  struct open_result opened = {.fd = stream->fd};
  if (!resumed && (opened.fd = -directory_pin(directory->parent)) == 0) {
    opened = open_directory(directory, true);
    directory_unpin(directory->parent);
  }
  if (opened.fd < 0) {
    return without_entries((struct listing){.error = -opened.fd, .failed_operation = FAILED_OPEN});
  }
  stream->fd = opened.fd;

  // A partly read directory keeps a descriptor open, so only a limited number of reads may be
  // paused.
  bool may_pause = !worker->scan->sorted && (resumed || descriptor_cache.half_read < descriptor_cache.budget);
  bool done = false;
  int error = gather(worker, stream, may_pause, &done);
  bool more = !done && !error;
  if (!error && entries_count(&worker->entries) > 0) error = opened.search_error;

  may_descend = may_descend && !error && directory->file_system.kind != FS_OTHER &&
                !stops_match_contents(stops, &worker->entries);
  struct listing *listing = build_listing(worker, stream->fd, stops, may_descend);
  if (listing) {
    listing->error = error;
    listing->failed_operation = FAILED_READ;
    listing->more = more;
  }
  if (more != resumed) atomic_fetch_add(&descriptor_cache.half_read, more ? 1u : -1u);
  if (!more) {
    close_or_keep(worker, *stream, listing);
    *stream = DIRSTREAM_CLOSED;
  }
  return listing;
}

// Whether a directory has the same inode as one of its ancestors. This detects a loop made by
// bind-mounting an ancestor, where the device number does not change.
static bool repeats_ancestor(const struct directory *directory) {
  const struct directory *ancestor = directory->parent;
  while (ancestor && ancestor->inode != directory->inode) ancestor = ancestor->parent;
  return ancestor != NULL;
}

// Opens a subdirectory. Returns a descriptor, or -errno if the subdirectory is to be left unread. The errno
// is EXDEV for a mount point.
static int open_below(struct worker *worker, struct stops stops) {
  struct directory *directory = worker->directory, *parent = directory->parent;
  uint64_t device = parent->file_system.device;
  int error = directory_pin(parent);
  if (error) return -error;
  struct open_result opened = {.fd = -ECANCELED};
  if (!stops_match_from_outside(stops, parent->kept.fd, device, directory->name)) {
    opened = open_directory(directory, false);
  }
  directory_unpin(parent);

  if (opened.fd < 0) return opened.fd;
  // A directory whose contents are only in the cloud has its parent's device, but is still treated as a
  // mount point.
  bool is_mount_point = directory->file_system.device != device ||
                        (!opened.is_on_same_mount &&
                         (directory->file_system.kind == FS_OTHER || repeats_ancestor(directory)));
  error = is_mount_point ? EXDEV : opened.search_error;
  if (error) dirstream_close((struct dirstream){.fd = opened.fd});
  return error ? -error : opened.fd;
}

static bool is_stop_inode(struct scan *scan, uint64_t inode) {
  uint32_t bit = inode % INODE_SET_BITS;
  return atomic_load_explicit(&scan->stop_inodes[bit / 8], memory_order_relaxed) & (1u << bit % 8);
}

struct listing *listing_read_below(struct worker *worker, struct stops stops, bool may_descend) {
  atomic_store_explicit(&worker->is_opening, true, memory_order_relaxed);
  struct dirstream stream = {.fd = open_below(worker, stops)};
  atomic_store_explicit(&worker->is_opening, false, memory_order_relaxed);

  bool done = false;
  if (stream.fd < 0 || gather(worker, &stream, !worker->scan->sorted, &done) != 0 || !done ||
      is_stop_inode(worker->scan, worker->directory->inode) ||
      stops_match_contents(stops, &worker->entries)) {
    dirstream_close(stream);
    return without_entries((struct listing){.is_hole = true, .is_mount_point = stream.fd == -EXDEV});
  }
  struct listing *listing = build_listing(worker, stream.fd, stops, may_descend);
  close_or_keep(worker, stream, listing);
  return listing;
}

void listing_free(struct listing *listing) {
  if (listing && listing->entries.records.capacity > 0) entries_free(&listing->entries);
  free(listing);
}
