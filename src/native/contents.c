#include "contents.h"

#include "metadata.h"

// Must match MAX_FILE_SIZE in src/system/user-files.ts.
enum { MAX_FILE_SIZE = 8 << 20 };

static int open_regular(int parent_fd, const char *name, unsigned flags, struct status *status) {
  int fd;
  do fd = file_open_regular(parent_fd, name, flags, status);
  while (cache_make_room(fd));
  return fd;
}

// Appends `length` bytes, or fewer if the file ends.
static int append_from(struct buffer *text, int fd, int64_t offset, size_t length) {
  char *start = buffer_extend(text, length);
  if (!start) return ENOMEM;
  size_t filled = 0;
  int64_t size = 0;
  while (filled < length && (size = file_read(fd, start + filled, length - filled, offset + filled)) > 0) {
    filled += size;
  }
  text->length -= length - filled;
  return size < 0 ? -size : 0;
}

int contents_read_whole(struct worker *worker, int parent_fd, const char *name, bool follow) {
  enum { CHUNK_SIZE = 16 * 1024 };
  struct buffer *text = &worker->text;
  struct status status;
  int fd = open_regular(parent_fd, name, follow ? OPEN_FOLLOW : 0, &status);
  if (fd < 0) return -fd;
  int error = 0;
  for (size_t offset = 0; !error && text->length == offset; offset += CHUNK_SIZE) {
    error = append_from(text, fd, offset, CHUNK_SIZE);
    if (text->length > MAX_FILE_SIZE) error = EFBIG;
  }
  file_close(fd);
  return error;
}

int contents_read_range(struct worker *worker, int parent_fd, const char *name, struct range range,
                        uint32_t fields, double *row) {
  struct status status;
  unsigned flags =
      OPEN_CHECK_FIRST | (range.follow ? OPEN_FOLLOW : 0) | (range.may_download ? 0 : OPEN_NO_DOWNLOAD);
  int fd = open_regular(parent_fd, name, flags, &status);
  if (fd < 0) return -fd;
  int64_t offset = range.offset < 0 ? status.size + range.offset : range.offset;
  if (offset < 0) offset = 0;
  // Read only up to the size that the stat reported. This saves a final read that would just return
  // end-of-file. Ignore the size if the file uses no disk blocks, because files in /proc and /sys
  // report false sizes.
  int64_t left = status.blocks > 0 ? status.size - offset : 0;
  size_t length = left > 0 && left < range.length ? (size_t)left : range.length;
  int error = append_from(&worker->text, fd, offset, length);
  if (!error) metadata_fill(file_stat_open(fd, &status), &status, fields, row);
  file_close(fd);
  return error;
}
