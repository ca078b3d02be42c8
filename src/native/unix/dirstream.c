// Reads a directory with getdents64 on Linux, and with readdir elsewhere or under TSFIND_READDIR.
#include "../dirstream.h"

#include <errno.h>
#include <unistd.h>

#ifdef __linux__

#include <sys/vfs.h>

// The magic numbers of the file systems are listed in statfs(2).
enum file_system_kind dirstream_file_system(int fd) {
  struct statfs file_system;
  if (fstatfs(fd, &file_system) != 0) return FS_OTHER;
  switch ((uint32_t)file_system.f_type) {
  case 0xef53: return FS_EXT4;
  case 0x9123683e: // Btrfs
  case 0xca451a4e: // bcachefs
  case 0xe0f5e1e2: // EROFS
  case 0x2011bab0: // exFAT
  case 0xf2f52010: // F2FS
  case 0x00004d44: // FAT
  case 0x7366746e: // NTFS
  case 0x794c7630: // overlayfs
  case 0x73717368: // SquashFS
  case 0x01021994: // tmpfs
  case 0x58465342: // XFS
  case 0x2fc12fc1: // ZFS
    return FS_LOCAL;
  default: return FS_OTHER;
  }
}

#else

#include <sys/mount.h>

enum file_system_kind dirstream_file_system(int fd) {
  struct statfs file_system;
  return fstatfs(fd, &file_system) == 0 && (file_system.f_flags & MNT_LOCAL) ? FS_LOCAL : FS_OTHER;
}

#endif

static int add(struct entries *entries, const char *name, unsigned type, uint64_t inode) {
  size_t length = strlen(name);
  bool is_dots = length <= 2 && name[0] == '.' && name[length - 1] == '.';
  if (is_dots && length == 1) entries->own_inode = inode;
  if (type == DT_WHT) type = DT_UNKNOWN; // A union mount's whiteout. A stat will report the entry as missing.
  return is_dots ? 0 : entries_add(entries, name, length, type);
}

#if defined(__linux__) && !defined(TSFIND_READDIR)

#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <sys/syscall.h>

// The constants of openat2(2). Older kernel headers lack them.
enum { OPENAT2 = 437, NO_MOUNTS = 0x01, NO_LINKS = 0x04 };

struct kernel_dirent {
  uint64_t inode;
  int64_t next_offset;
  unsigned short size;
  unsigned char type;
  char name[];
};

int dirstream_open_on_same_mount(int parent_fd, const char *name) {
  static atomic_bool is_unavailable; // Set if the kernel is before 5.6, or a sandbox forbids the call.
  size_t length = strlen(name);
  if (is_unavailable || length > NAME_MAX) return -ENOSYS;

  char path[NAME_MAX + sizeof "/."];
  memcpy(path, name, length);
  memcpy(path + length, "/.", sizeof "/.");
  const struct {
    uint64_t flags, mode, resolve;
  } how = {O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0, NO_MOUNTS | NO_LINKS};
  int fd = syscall(OPENAT2, parent_fd, path, &how, sizeof how);
  if (fd >= 0) return fd;
  if (errno != ENOSYS && errno != EPERM) return -errno;
  is_unavailable = true;
  return -ENOSYS;
}

int dirstream_read(struct dirstream *stream, unsigned flags, struct dirstream_records *records,
                   struct entries *entries, bool *done) {
  long size = syscall(SYS_getdents64, stream->fd, records->bytes, sizeof records->bytes - NAME_PADDING);
  if (size < 0) return errno == EINTR ? 0 : errno;

  int64_t last_offset = 0;
  for (long position = 0; position < size;) {
    const struct kernel_dirent *record = (const void *)(records->bytes + position);
    int error = add(entries, record->name, record->type, record->inode);
    if (error) return error;
    last_offset = record->next_offset;
    position += record->size;
  }
  // ext4 marks its last entry with the largest possible offset, so no further read is needed to find the
  // end. On other file systems an offset is an opaque cookie, and trusting it could lose entries.
  *done = size == 0 || ((flags & READ_EXT4) && last_offset == INT64_MAX);
  return 0;
}

#else

enum { ENTRIES_PER_READ = 1024 };

int dirstream_open_on_same_mount(int parent_fd, const char *name) {
  (void)parent_fd, (void)name;
  return -ENOSYS;
}

int dirstream_read(struct dirstream *stream, unsigned flags, struct dirstream_records *records,
                   struct entries *entries, bool *done) {
  (void)flags;
  // On macOS fdopendir reads from the directory, and so can be interrupted. Returning 0 makes the caller
  // try again.
  if (!stream->dir && !(stream->dir = fdopendir(stream->fd))) return errno == EINTR ? 0 : errno;

  for (int i = 0; i < ENTRIES_PER_READ; i++) {
    errno = 0; // readdir returns NULL both at the end and on a failure, and only errno differs.
    const struct dirent *record = readdir(stream->dir);
    if (!record) {
      *done = errno == 0;
      return errno == EINTR ? 0 : errno;
    }
    // Copy the name into a larger buffer first, because entries_add reads past the end of a name.
    int error = add(entries, strcpy(records->bytes, record->d_name), record->d_type, record->d_ino);
    if (error) return error;
  }
  return 0;
}

#endif

bool dirstream_listed_status(const struct entries *entries, const struct entry *entry, struct status *status) {
  (void)entries, (void)entry, (void)status;
  return false;
}

void dirstream_close(struct dirstream stream) {
  if (stream.dir) closedir(stream.dir);
  else if (stream.fd >= 0) close(stream.fd);
}
