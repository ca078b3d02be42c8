// The stat functions of files.h.
#include <sys/stat.h>

#include "../files.h"

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#define st_atim st_atimespec
#define st_birthtim st_birthtimespec
#endif

static struct file_time from_timespec(struct timespec time) {
  return (struct file_time){time.tv_sec, time.tv_nsec};
}

static struct status from_stat(const struct stat *found) {
  return (struct status){
      .mode = found->st_mode,
      .size = found->st_size,
      .uid = found->st_uid,
      .gid = found->st_gid,
      .links = found->st_nlink,
      .device = found->st_dev,
      .inode = found->st_ino,
      .modified = from_timespec(found->st_mtim),
      .changed = from_timespec(found->st_ctim),
      .accessed = from_timespec(found->st_atim),
      .special_device = found->st_rdev,
      .block_size = found->st_blksize,
      .blocks = found->st_blocks,
#ifndef __linux__
      .born = from_timespec(found->st_birthtim),
#endif
#ifdef __APPLE__
      .is_dataless = found->st_flags & SF_DATALESS,
#endif
  };
}

static int plain_stat(int parent_fd, const char *name, int flags, struct status *status) {
  struct stat found;
  while (fstatat(parent_fd, name, &found, flags) != 0) {
    if (errno != EINTR) return errno;
  }
  *status = from_stat(&found);
  return 0;
}

int file_stat_open(int fd, struct status *status) {
  struct stat found;
  if (fstat(fd, &found) != 0) return errno;
  *status = from_stat(&found);
  return 0;
}

int file_stat_searchable(int fd, struct status *status) {
  return plain_stat(fd, ".", 0, status);
}

#ifdef __linux__

#include <stdatomic.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

// The constants and the structure of statx(2). C libraries disagree on which header declares them.
enum { NO_AUTOMOUNT = 0x800, DONT_SYNC = 0x4000, BASIC = 0x7ff, BIRTH = 0x800, MOUNT_ROOT = 0x2000 };

struct kernel_statx {
  uint32_t mask, block_size;
  uint64_t attributes;
  uint32_t links, uid, gid;
  uint16_t mode;
  uint64_t inode, size, blocks, known_attributes;
  struct kernel_time {
    int64_t seconds;
    uint32_t nanoseconds, unused;
  } accessed, born, changed, modified;
  uint32_t special_major, special_minor, major, minor;
  uint64_t spare[14];
};

static struct file_time from_kernel(struct kernel_time time) {
  return (struct file_time){time.seconds, time.nanoseconds};
}

int file_stat(int parent_fd, const char *name, enum stat_mode mode, bool needs_birth,
              struct status *status) {
  static atomic_bool lacks_statx; // Set if the kernel is older than 4.11, or a sandbox forbids statx.
  int flags = mode == STAT_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW;
  uint32_t wanted = BASIC | (needs_birth ? BIRTH : 0);
  if (lacks_statx) return plain_stat(parent_fd, name, flags, status);

  struct kernel_statx found;
  int extra_flags = NO_AUTOMOUNT | (mode == STAT_CACHED ? DONT_SYNC : 0);
  while (syscall(SYS_statx, parent_fd, name, flags | extra_flags, wanted, &found) != 0) {
    if (errno == EINTR) continue;
    if (errno != ENOSYS && errno != EPERM) return errno;
    int error = plain_stat(parent_fd, name, flags, status);
    if (!error) lacks_statx = true;
    return error;
  }
  *status = (struct status){
      .mode = found.mode,
      .size = found.size,
      .uid = found.uid,
      .gid = found.gid,
      .links = found.links,
      .device = makedev(found.major, found.minor),
      .inode = found.inode,
      .modified = from_kernel(found.modified),
      .changed = from_kernel(found.changed),
      .accessed = from_kernel(found.accessed),
      .born = found.mask & BIRTH ? from_kernel(found.born) : (struct file_time){0},
      .special_device = makedev(found.special_major, found.special_minor),
      .block_size = found.block_size,
      .blocks = found.blocks,
      .is_mount_point = found.attributes & MOUNT_ROOT,
  };
  return 0;
}

#else

int file_stat(int parent_fd, const char *name, enum stat_mode mode, bool needs_birth,
              struct status *status) {
  (void)needs_birth;
  return plain_stat(parent_fd, name, mode == STAT_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW, status);
}

#endif
