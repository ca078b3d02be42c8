// Wrappers for the system calls on one file, which is named relative to an open directory.
//
// A function that opens a file returns a descriptor or a negative errno. Unless noted, the other
// functions return 0 or an errno.
#pragma once

#include "buffer.h"
#include "system.h"

struct file_time {
  int64_t seconds;
  uint32_t nanoseconds;
};

// The result of a stat, with the values that Node would give.
struct status {
  uint32_t mode, uid, gid, block_size;
  int64_t size;
  uint64_t links, device, inode, special_device, blocks;
  struct file_time modified, changed, accessed;
  struct file_time born; // Zero where the file system keeps no birth time.
  bool is_mount_point;   // Always false on a system that does not report mount points.
  // Whether the contents are stored only in iCloud, OneDrive or the like, so that a read would download
  // them.
  bool is_dataless;
};

// A mode holds the entry type, such as DT_DIR, above the permission bits.
enum { MODE_TYPE_SHIFT = 12 };

static inline unsigned status_type(const struct status *status) {
  return status->mode >> MODE_TYPE_SHIFT;
}

enum stat_mode {
  STAT_FOLLOW,
  STAT_NO_FOLLOW,
  STAT_CACHED, // Does not follow links. On Linux it uses cached data without asking a server.
};

int file_stat(int parent_fd, const char *name, enum stat_mode mode, bool needs_birth,
              struct status *status);
// Stats an open descriptor. The result may lack the birth time.
int file_stat_open(int fd, struct status *status);
// Like file_stat_open, but on Unix fails if the directory lacks search (execute) permission.
int file_stat_searchable(int fd, struct status *status);

// Unless `follow` is set, opening a symbolic link fails with ENOTDIR.
int file_open_directory(int parent_fd, const char *name, bool follow);
// Opens "..". Fails with ENOSYS on Windows.
int file_open_parent(int fd);
int file_duplicate(int fd);

enum open_flag {
  OPEN_FOLLOW = 1,
  OPEN_CHECK_FIRST = 2, // Checks the type before the open, since opening a pipe or a device has effects.
  OPEN_NO_DOWNLOAD = 4, // With OPEN_CHECK_FIRST, a file stored only in the cloud fails with EDEADLK.
};

// Opens a regular file for reading, and fills `status`. Any other type fails with EISDIR or EINVAL.
int file_open_regular(int parent_fd, const char *name, unsigned flags, struct status *status);
// Returns the number of bytes that were read, which is 0 at the end of the file, or a negative errno.
int64_t file_read(int fd, void *bytes, size_t length, int64_t offset);
void file_close(int fd);

// Appends the link's target to `target`.
int file_read_link(int parent_fd, const char *name, struct buffer *target);
// Checks for read permission, or for write permission if `writing` is true.
int file_check_access(int parent_fd, const char *name, bool writing);
int file_remove(int parent_fd, const char *name, bool is_directory);
// Fails with EEXIST if the new name is taken. The new name may be an absolute path.
int file_rename(int parent_fd, const char *name, const char *new_name);

// The number of descriptors that the process may have open.
uint64_t file_descriptor_limit(void);
