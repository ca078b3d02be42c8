// Reads the entries of an open directory.
#pragma once

#include "entries.h"
#include "files.h"

struct dirstream {
  int fd; // Negative when closed.
#ifdef _WIN32
  bool has_begun; // Whether a read has succeeded.
  bool lacks_ids; // Whether the file system has refused the kind of record that holds a file's id.
#else
  DIR *dir; // Set once readdir has taken the descriptor over.
#endif
};

#define DIRSTREAM_CLOSED ((struct dirstream){.fd = -1})

// tsfind assumes that a local file system never hangs, and that its directories form no cycles.
// ext4 is a separate kind, because on ext4 a directory can be read in three system calls instead of
// five.
enum file_system_kind { FS_OTHER, FS_LOCAL, FS_EXT4 };

struct file_system {
  bool known;
  enum file_system_kind kind;
  uint64_t device;
};

// A buffer for the raw directory entries that the kernel returns.
struct dirstream_records {
  _Alignas(8) char bytes[64 * 1024];
};

enum file_system_kind dirstream_file_system(int fd);

// Opens a subdirectory only if it has search (execute) permission, is not a link, and is on its
// parent's mount. On ext4 the caller then needs no stat, since the entry "." gives the inode.
// Returns a descriptor or -errno: -EXDEV for a mount point, and -ENOSYS where the system lacks
// openat2.
int dirstream_open_on_same_mount(int parent_fd, const char *name);

enum read_flag {
  READ_EXT4 = 1,   // The directory is on ext4.
  READ_STATUS = 2, // Keep any metadata that comes with the names, for dirstream_listed_status.
};

// Adds the directory's next entries to `entries`, leaving out "." and "..". Sets `done` after the last
// entry. Returns 0 or an errno.
int dirstream_read(struct dirstream *stream, unsigned flags, struct dirstream_records *records,
                   struct entries *entries, bool *done);

// Copies an entry's metadata from the directory listing into `status`, or returns false if the
// listing has none. Only Windows lists metadata, and only with the READ_STATUS flag. The metadata
// lacks the device and the number of links, and may lack the inode.
bool dirstream_listed_status(const struct entries *entries, const struct entry *entry, struct status *status);

void dirstream_close(struct dirstream stream);
