#include "metadata.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sys/stat.h>

#ifdef __linux__
#include <linux/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
#endif

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#define st_atim st_atimespec
#define st_birthtim st_birthtimespec
#endif

// All zero where the file system keeps none.
static struct timespec birth_time(int directory_fd, const char *name, int flags,
                                  const struct stat *status) {
#ifdef __linux__
  (void)status;
  struct statx extended;
  flags |= AT_NO_AUTOMOUNT;
  long failed = syscall(SYS_statx, directory_fd, name, flags, STATX_BTIME, &extended);
  if (failed || !(extended.stx_mask & STATX_BTIME)) return (struct timespec){0};
  return (struct timespec){extended.stx_btime.tv_sec, extended.stx_btime.tv_nsec};
#else
  (void)directory_fd, (void)name, (void)flags;
  return status->st_birthtim;
#endif
}

static double value_of(enum field field, const struct stat *status, struct timespec born) {
  switch (field) {
  case FIELD_MODE: return status->st_mode;
  case FIELD_SIZE: return (double)status->st_size;
  case FIELD_UID: return status->st_uid;
  case FIELD_GID: return status->st_gid;
  case FIELD_LINKS: return (double)status->st_nlink;
  case FIELD_DEVICE: return (double)status->st_dev;
  case FIELD_INODE_HIGH: return (int32_t)((uint64_t)status->st_ino >> 32);
  case FIELD_INODE_LOW: return (int32_t)status->st_ino;
  case FIELD_MODIFIED: return (double)status->st_mtim.tv_sec;
  case FIELD_MODIFIED_NANOSECONDS: return (double)status->st_mtim.tv_nsec;
  case FIELD_CHANGED: return (double)status->st_ctim.tv_sec;
  case FIELD_CHANGED_NANOSECONDS: return (double)status->st_ctim.tv_nsec;
  case FIELD_ACCESSED: return (double)status->st_atim.tv_sec;
  case FIELD_ACCESSED_NANOSECONDS: return (double)status->st_atim.tv_nsec;
  case FIELD_BORN: return born.tv_sec > 0 ? (double)born.tv_sec : NAN;
  case FIELD_BORN_NANOSECONDS: return (double)born.tv_nsec;
  case FIELD_SPECIAL_DEVICE: return (double)status->st_rdev;
  case FIELD_BLOCK_SIZE: return (double)status->st_blksize;
  case FIELD_BLOCKS: return (double)status->st_blocks;
  default: return 0;
  }
}

void metadata_fetch(int directory_fd, const char *name, bool follow, uint32_t fields, double *row) {
  int flags = follow ? 0 : AT_SYMLINK_NOFOLLOW;
  struct stat status;
  while (fstatat(directory_fd, name, &status, flags) != 0) {
    if (errno == EINTR) continue;
    row[FIELD_ERROR] = -errno;
    return;
  }
  struct timespec born = {0};
  if (fields & (1u << FIELD_BORN)) born = birth_time(directory_fd, name, flags, &status);
  for (uint32_t left = fields; left; left &= left - 1) {
    *row++ = value_of(__builtin_ctz(left), &status, born);
  }
}
