// The functions of files.h, except those in stat.c.
#include "../files.h"

#include <limits.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

static int open_to_read(int parent_fd, const char *name, int flags) {
  for (;;) {
    int fd = openat(parent_fd, name, flags | O_RDONLY | O_CLOEXEC);
    if (fd >= 0) return fd;
    if (errno != EINTR) return -errno;
  }
}

int file_open_directory(int parent_fd, const char *name, bool follow) {
  int fd = open_to_read(parent_fd, name, O_DIRECTORY | (follow ? 0 : O_NOFOLLOW));
  // If a directory has been replaced by a link, the errno from opening it varies by system. Report
  // ENOTDIR.
  return !follow && (fd == -ELOOP || fd == -EMLINK) ? -ENOTDIR : fd;
}

int file_open_parent(int fd) {
  return open_to_read(fd, "..", O_DIRECTORY);
}

int file_duplicate(int fd) {
  int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
  return copy >= 0 ? copy : -errno;
}

static int check_regular(const struct status *status) {
  return status_type(status) == DT_REG ? 0 : status_type(status) == DT_DIR ? EISDIR : EINVAL;
}

static int open_and_check(int parent_fd, const char *name, int flags, struct status *status) {
  int fd = open_to_read(parent_fd, name, flags);
  if (fd < 0) return fd;
  int error = file_stat_open(fd, status);
  if (!error) error = check_regular(status);
  if (error) close(fd);
  return error ? -error : fd;
}

int file_open_regular(int parent_fd, const char *name, unsigned flags, struct status *status) {
  int no_follow = flags & OPEN_FOLLOW ? 0 : O_NOFOLLOW;
  if (flags & OPEN_CHECK_FIRST) {
#ifdef __linux__
    // An O_PATH descriptor refers to the file without opening it. Opening through that descriptor gives the
    // file that was checked, even if another file takes its name.
    int held = open_and_check(parent_fd, name, O_PATH | no_follow, status);
    if (held < 0) return held;
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", held);
    int fd = open_to_read(AT_FDCWD, path, 0);
    close(held);
    if (fd != -ENOENT) return fd; // ENOENT means that /proc is not mounted.
#else
    int error = file_stat(parent_fd, name, no_follow ? STAT_NO_FOLLOW : STAT_FOLLOW, false, status);
    if (!error) error = check_regular(status);
    if (error) return -error;
    if (status->is_dataless && (flags & OPEN_NO_DOWNLOAD)) return -EDEADLK;
#endif
  }
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  return open_and_check(parent_fd, name, O_NONBLOCK | O_NOCTTY | no_follow, status);
}

int64_t file_read(int fd, void *bytes, size_t length, int64_t offset) {
  for (;;) {
    ssize_t size = pread(fd, bytes, length, offset);
    if (size >= 0) return size;
    if (errno != EINTR) return -errno;
  }
}

void file_close(int fd) {
  close(fd);
}

int file_read_link(int parent_fd, const char *name, struct buffer *target) {
  char *start = buffer_extend(target, PATH_MAX);
  if (!start) return ENOMEM;
  ssize_t size = readlinkat(parent_fd, name, start, PATH_MAX);
  target->length -= PATH_MAX - (size < 0 ? 0 : size);
  return size < 0 ? errno : size == PATH_MAX ? ENAMETOOLONG : 0;
}

int file_check_access(int parent_fd, const char *name, bool writing) {
  return faccessat(parent_fd, name, writing ? W_OK : R_OK, 0) == 0 ? 0 : errno;
}

int file_remove(int parent_fd, const char *name, bool is_directory) {
  return unlinkat(parent_fd, name, is_directory ? AT_REMOVEDIR : 0) == 0 ? 0 : errno;
}

static int rename_atomically(int fd, const char *name, const char *new_name) {
#if defined(__APPLE__)
  return renameatx_np(fd, name, fd, new_name, RENAME_EXCL) == 0 ? 0 : errno;
#elif defined(SYS_renameat2)
  enum { NO_REPLACE = 1 };
  return syscall(SYS_renameat2, fd, name, fd, new_name, NO_REPLACE) == 0 ? 0 : errno;
#else
  (void)fd, (void)name, (void)new_name;
  return ENOSYS;
#endif
}

int file_rename(int parent_fd, const char *name, const char *new_name) {
  int error = rename_atomically(parent_fd, name, new_name);
  if (error != EINVAL && error != ENOSYS && error != ENOTSUP && error != EPERM) return error;
  // The file system or a sandbox does not support an atomic rename that refuses to overwrite. So
  // check that the new name is free, and then rename.
  struct status status;
  error = file_stat(parent_fd, new_name, STAT_NO_FOLLOW, false, &status);
  if (error != ENOENT) return error ? error : EEXIST;
  return renameat(parent_fd, name, parent_fd, new_name) == 0 ? 0 : errno;
}

uint64_t file_descriptor_limit(void) {
  struct rlimit limit;
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}
