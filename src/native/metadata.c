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

static void set_time(double *values, enum field field, struct timespec time) {
  values[field] = (double)time.tv_sec;
  values[field + 1] = (double)time.tv_nsec;
}

// Leaves NaN where the file system keeps no birth time.
static void fetch_birth(int directory_fd, const char *name, int flags, const struct stat *status,
                        double *values) {
  struct timespec born = {0};
#ifdef __linux__
  (void)status;
  struct statx extended;
  long failed = syscall(SYS_statx, directory_fd, name, flags | AT_NO_AUTOMOUNT, STATX_BTIME, &extended);
  if (!failed && (extended.stx_mask & STATX_BTIME)) {
    born = (struct timespec){extended.stx_btime.tv_sec, extended.stx_btime.tv_nsec};
  }
#else
  (void)directory_fd, (void)name, (void)flags;
  born = status->st_birthtim;
#endif
  set_time(values, FIELD_BORN, born);
  if (born.tv_sec <= 0) values[FIELD_BORN] = NAN;
}

void metadata_fetch(int directory_fd, const char *name, bool follow, uint32_t fields, double *row) {
  int flags = follow ? 0 : AT_SYMLINK_NOFOLLOW;
  struct stat status;
  while (fstatat(directory_fd, name, &status, flags) != 0) {
    if (errno == EINTR) continue;
    row[FIELD_ERROR] = -errno;
    return;
  }

  double values[FIELD_COUNT] = {
      [FIELD_MODE] = status.st_mode,
      [FIELD_SIZE] = (double)status.st_size,
      [FIELD_UID] = status.st_uid,
      [FIELD_GID] = status.st_gid,
      [FIELD_LINKS] = (double)status.st_nlink,
      [FIELD_DEVICE] = (double)status.st_dev,
      [FIELD_INODE_HIGH] = (int32_t)((uint64_t)status.st_ino >> 32),
      [FIELD_INODE_LOW] = (int32_t)status.st_ino,
      [FIELD_SPECIAL_DEVICE] = (double)status.st_rdev,
      [FIELD_BLOCK_SIZE] = (double)status.st_blksize,
      [FIELD_BLOCKS] = (double)status.st_blocks,
  };
  set_time(values, FIELD_MODIFIED, status.st_mtim);
  set_time(values, FIELD_CHANGED, status.st_ctim);
  set_time(values, FIELD_ACCESSED, status.st_atim);
  if (fields & (1u << FIELD_BORN)) fetch_birth(directory_fd, name, flags, &status, values);

  for (uint32_t left = fields; left; left &= left - 1) *row++ = values[__builtin_ctz(left)];
}
