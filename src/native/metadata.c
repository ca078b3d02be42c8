#include "metadata.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sys/stat.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#define st_atim st_atimespec
#define st_birthtim st_birthtimespec
#endif

// The result of a stat.
struct status {
  struct stat basic;
  struct timespec born; // All zero where the file system keeps none.
  bool is_mount_point;  // False where the system does not say.
};

static int plain_stat(int directory_fd, const char *name, int flags, struct status *status) {
  while (fstatat(directory_fd, name, &status->basic, flags) != 0) {
    if (errno != EINTR) return errno;
  }
#ifdef __linux__
  status->born = (struct timespec){0};
#else
  status->born = status->basic.st_birthtim;
#endif
  status->is_mount_point = false;
  return 0;
}

#ifdef __linux__

#include <stdatomic.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

// From statx(2), spelled out because C libraries disagree on which header has it.
enum { NO_AUTOMOUNT = 0x800, DONT_SYNC = 0x4000, BASIC = 0x7ff, BIRTH = 0x800, MOUNT_ROOT = 0x2000 };

struct kernel_statx {
  uint32_t mask, block_size;
  uint64_t attributes;
  uint32_t links, uid, gid;
  uint16_t mode;
  uint64_t inode, size, blocks, known_attributes;
  struct kernel_time {
    int64_t seconds;
    uint32_t nanoseconds;
  } accessed, born, changed, modified;
  uint32_t special_major, special_minor, major, minor;
  uint64_t spare[14];
};

static struct timespec to_timespec(struct kernel_time time) {
  return (struct timespec){.tv_sec = time.seconds, .tv_nsec = time.nanoseconds};
}

static int look_up(int directory_fd, const char *name, enum stat_mode mode, uint32_t fields,
                   struct status *status) {
  static atomic_bool is_unavailable; // Set if the kernel is before 4.11, or a sandbox forbids the call.
  int flags = mode == STAT_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW;
  uint32_t wanted = BASIC | (fields & (1u << FIELD_BORN) ? BIRTH : 0);
  if (is_unavailable) return plain_stat(directory_fd, name, flags, status);

  struct kernel_statx found;
  int extra_flags = NO_AUTOMOUNT | (mode == STAT_CACHED ? DONT_SYNC : 0);
  while (syscall(SYS_statx, directory_fd, name, flags | extra_flags, wanted, &found) != 0) {
    if (errno == EINTR) continue;
    if (errno != ENOSYS && errno != EPERM) return errno;
    int error = plain_stat(directory_fd, name, flags, status);
    if (!error) is_unavailable = true;
    return error;
  }
  status->basic = (struct stat){
      .st_mode = found.mode,
      .st_size = found.size,
      .st_uid = found.uid,
      .st_gid = found.gid,
      .st_nlink = found.links,
      .st_dev = makedev(found.major, found.minor),
      .st_ino = found.inode,
      .st_mtim = to_timespec(found.modified),
      .st_ctim = to_timespec(found.changed),
      .st_atim = to_timespec(found.accessed),
      .st_rdev = makedev(found.special_major, found.special_minor),
      .st_blksize = found.block_size,
      .st_blocks = found.blocks,
  };
  status->born = found.mask & BIRTH ? to_timespec(found.born) : (struct timespec){0};
  status->is_mount_point = found.attributes & MOUNT_ROOT;
  return 0;
}

#else

static int look_up(int directory_fd, const char *name, enum stat_mode mode, uint32_t fields,
                   struct status *status) {
  (void)fields;
  return plain_stat(directory_fd, name, mode == STAT_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW, status);
}

#endif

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

static void fill_row(int error, const struct status *status, uint32_t fields, double *row) {
  if (error) row[FIELD_ERROR] = -error;
  for (uint32_t left = error ? 0 : fields; left; left &= left - 1) {
    *row++ = value_of(__builtin_ctz(left), &status->basic, status->born);
  }
}

void metadata_fetch(int directory_fd, const char *name, enum stat_mode mode, uint32_t fields,
                    double *row) {
  struct status status;
  fill_row(look_up(directory_fd, name, mode, fields, &status), &status, fields, row);
}

bool metadata_fetch_local(int directory_fd, dev_t device, const char *name, uint32_t fields,
                          double *row) {
  struct status status;
  int error = look_up(directory_fd, name, STAT_CACHED, fields, &status);
  if (!error && status.is_mount_point) return false;
  if (!error && S_ISDIR(status.basic.st_mode) && status.basic.st_dev != device) return false;
  fill_row(error, &status, fields, row);
  return true;
}

void metadata_fetch_open(int fd, uint32_t fields, double *row) {
  struct status status = {0};
  fill_row(fstat(fd, &status.basic) == 0 ? 0 : errno, &status, fields, row);
}
