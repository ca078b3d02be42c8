#include "contents.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "macos.h"
#include "metadata.h"

// Must match MAX_FILE_SIZE in src/system/user-files.ts.
enum { MAX_FILE_SIZE = 8 << 20 };

// Returns 0 or an errno.
static int check_regular(const struct stat *status) {
  return S_ISREG(status->st_mode) ? 0 : S_ISDIR(status->st_mode) ? EISDIR : EINVAL;
}

// Takes a descriptor or -errno, and returns the same if it is that of a regular file.
static int only_regular(int fd, struct stat *status) {
  if (fd < 0) return fd;
  int error = fstat(fd, status) != 0 ? errno : check_regular(status);
  if (error) close(fd);
  return error ? -error : fd;
}

static int open_and_check(int parent_fd, const char *name, bool follow, struct stat *status) {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  int flags = O_NONBLOCK | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
  return only_regular(cache_openat(parent_fd, name, flags), status);
}

// Merely opening a pipe or a device has effects, so the type is checked first. O_PATH holds on to the
// file without opening it, and leaves no moment in which another could take its name.
static int check_and_open(int parent_fd, const char *name, struct range range, struct stat *status) {
  bool follow = range.follow;
#ifdef __linux__
  int held = only_regular(cache_openat(parent_fd, name, O_PATH | (follow ? 0 : O_NOFOLLOW)), status);
  if (held < 0) return held;
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", held);
  int fd = cache_openat(AT_FDCWD, path, 0);
  close(held);
  if (fd != -ENOENT) return fd; // Or else /proc is not mounted.
#else
  if (fstatat(parent_fd, name, status, follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0) return -errno;
  if (check_regular(status)) return -check_regular(status);
  if (is_dataless(status) && !range.may_download) return -EDEADLK;
#endif
  return open_and_check(parent_fd, name, follow, status);
}

// Appends `length` bytes, or fewer if the file ends.
static int append_from(struct buffer *text, int fd, off_t offset, size_t length) {
  char *start = buffer_extend(text, length);
  if (!start) return ENOMEM;
  size_t filled = 0;
  int error = 0;
  while (filled < length && !error) {
    ssize_t size = pread(fd, start + filled, length - filled, offset + filled);
    if (size == 0) break;
    if (size > 0) filled += size;
    else if (errno != EINTR) error = errno;
  }
  text->length -= length - filled;
  return error;
}

int contents_read_whole(struct worker *worker, int parent_fd, const char *name, bool follow) {
  enum { CHUNK_SIZE = 16 * 1024 };
  struct buffer *text = &worker->text;
  struct stat status;
  int fd = open_and_check(parent_fd, name, follow, &status);
  if (fd < 0) return -fd;
  int error = 0;
  for (size_t offset = 0; !error && text->length == offset; offset += CHUNK_SIZE) {
    error = append_from(text, fd, offset, CHUNK_SIZE);
    if (text->length > MAX_FILE_SIZE) error = EFBIG;
  }
  close(fd);
  return error;
}

int contents_read_range(struct worker *worker, int parent_fd, const char *name, struct range range,
                        uint32_t fields, double *row) {
  struct stat status;
  int fd = check_and_open(parent_fd, name, range, &status);
  if (fd < 0) return -fd;
  int64_t offset = range.offset < 0 ? status.st_size + range.offset : range.offset;
  if (offset < 0) offset = 0;
  // This spares the read that would find the end. Files in /proc and /sys have false sizes, and no blocks.
  int64_t left = status.st_blocks > 0 ? status.st_size - offset : 0;
  size_t length = left > 0 && left < range.length ? (size_t)left : range.length;
  int error = append_from(&worker->text, fd, offset, length);
  if (!error) metadata_fetch_open(fd, fields, row);
  close(fd);
  return error;
}
