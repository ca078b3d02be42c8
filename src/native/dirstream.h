// Reads an open directory: with getdents64 on Linux, and with readdir elsewhere or when compiled
// with TSFIND_READDIR.
#pragma once

#include <dirent.h>
#include <sys/types.h>

#include "entries.h"

struct dirstream {
  int fd;   // Negative when closed.
  DIR *dir; // Set once readdir has taken the descriptor over.
};

#define DIRSTREAM_CLOSED ((struct dirstream){.fd = -1})

// A local file system is trusted not to hang, and to have no loops of its own. Two shortcuts rest on
// how ext4 behaves; each spares one of the five system calls that a directory would cost.
enum file_system_kind { FS_OTHER, FS_LOCAL, FS_EXT4 };

struct file_system {
  bool known;
  enum file_system_kind kind;
  dev_t device;
};

// A buffer for the kernel's records.
struct dirstream_records {
  _Alignas(8) char bytes[64 * 1024];
};

enum file_system_kind dirstream_file_system(int fd);

// Opens a subdirectory only if it is searchable, is not a link, and is on its parent's mount. On
// ext4 this makes a stat unnecessary, since the entry "." gives the inode. Returns a descriptor or
// -errno: -EXDEV for a mount point, and -ENOSYS where the system lacks openat2.
int dirstream_open_on_same_mount(int parent_fd, const char *name);

// Adds some entries, never "." or "..", and sets `done` after the last. Returns 0 or an errno.
int dirstream_read(struct dirstream *stream, bool is_ext4, struct dirstream_records *records,
                   struct entries *entries, bool *done);

void dirstream_close(struct dirstream stream);
