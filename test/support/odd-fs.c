// A read-only view of a directory that misbehaves on request.
//
//   odd-fs SOURCE MOUNTPOINT [latency=MS] [no-types] [few=N] [one-inode] [follow] [silent] [sftp]
//
// `few` gives N entries a call, `one-inode` gives everything the same number, and `follow` resolves
// links on the server's side. `silent` answers nothing while SOURCE holds an entry named "silence".
// `sftp` is like sshfs: made-up inode numbers, times in whole seconds, and no change time of its own.
// It keeps no birth times. Names choose the other faults: a directory named "fails" breaks after two
// entries, one named "hangs" does not answer until it is renamed in SOURCE, and whatever begins with
// "ghost" is listed but cannot be looked up. A file whose name begins with "cloud" refuses to be read, as
// a file that is only in iCloud does on macOS.
#define FUSE_USE_VERSION 31
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fuse.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int source, latency_ms, few = 1 << 30;
static bool no_types, one_inode, follow, silent, sftp;

// The entries as they were at the open, sorted so that a failure comes at a known place.
struct snapshot {
  struct dirent **entries;
  int count;
};

// Every request begins here.
static const char *arrive(const char *path) {
  if (latency_ms) usleep(latency_ms * 1000);
  while (silent && faccessat(source, "silence", F_OK, 0) == 0 && !fuse_interrupted()) usleep(10000);
  return path[1] ? path + 1 : ".";
}

static const char *name_of(const char *path) {
  return strrchr(path, '/') + 1;
}

static void *start(struct fuse_conn_info *connection, struct fuse_config *config) {
  connection->want &= ~(FUSE_CAP_READDIRPLUS | FUSE_CAP_READDIRPLUS_AUTO);
  config->use_ino = !sftp;
  config->intr = 1;
  if (silent) config->attr_timeout = 0;
  return NULL;
}

static int get_attributes(const char *path, struct stat *status, struct fuse_file_info *file) {
  (void)file;
  if (fstatat(source, arrive(path), status, follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0) return -errno;
  if (one_inode) status->st_ino = 7;
  if (sftp) status->st_ctim = status->st_mtim = (struct timespec){.tv_sec = status->st_mtime};
  return strncmp(name_of(path), "ghost", 5) == 0 ? -ENOENT : 0;
}

static int read_link(const char *path, char *target, size_t room) {
  ssize_t size = readlinkat(source, arrive(path), target, room - 1);
  if (size < 0) return -errno;
  target[size] = '\0';
  return 0;
}

static int read_file(const char *path, char *bytes, size_t size, off_t offset, struct fuse_file_info *file) {
  (void)file;
  if (strncmp(name_of(path), "cloud", 5) == 0) return -EDEADLK;
  int fd = openat(source, arrive(path), O_RDONLY);
  int result = fd < 0 ? -1 : pread(fd, bytes, size, offset);
  if (result < 0) result = -errno;
  close(fd);
  return result;
}

static int open_directory(const char *path, struct fuse_file_info *file) {
  struct snapshot *snapshot = calloc(1, sizeof *snapshot);
  snapshot->count = scandirat(source, arrive(path), &snapshot->entries, NULL, alphasort);
  file->fh = (uintptr_t)snapshot;
  return snapshot->count < 0 ? -errno : 0;
}

static int read_directory(const char *path, void *buffer, fuse_fill_dir_t fill, off_t offset,
                          struct fuse_file_info *file, enum fuse_readdir_flags flags) {
  (void)flags;
  const char *below = arrive(path);
  while (strcmp(name_of(path), "hangs") == 0 && faccessat(source, below, F_OK, 0) == 0) {
    if (fuse_interrupted()) return -EINTR;
    usleep(10000);
  }

  const struct snapshot *snapshot = (void *)(uintptr_t)file->fh;
  bool fails = strcmp(name_of(path), "fails") == 0;
  off_t end = fails && snapshot->count > 4 ? 4 : snapshot->count; // With "." and "..".
  if (fails && offset >= end) return -EIO;
  for (off_t next = offset; next < end && next - offset < few; next++) {
    const struct dirent *entry = snapshot->entries[next];
    bool hides_type = no_types || (follow && entry->d_type == DT_LNK);
    struct stat status = {
        .st_ino = one_inode ? 7 : entry->d_ino,
        .st_mode = hides_type ? 0 : DTTOIF(entry->d_type),
    };
    if (fill(buffer, entry->d_name, &status, next + 1, 0)) break;
  }
  return 0;
}

static int close_directory(const char *path, struct fuse_file_info *file) {
  (void)path;
  struct snapshot *snapshot = (void *)(uintptr_t)file->fh;
  for (int i = 0; i < snapshot->count; i++) free(snapshot->entries[i]);
  free(snapshot->entries);
  free(snapshot);
  return 0;
}

int main(int count, char **words) {
  if (count < 3 || (source = open(words[1], O_RDONLY | O_DIRECTORY)) < 0) return 2;
  for (int i = 3; i < count; i++) {
    sscanf(words[i], "latency=%d", &latency_ms);
    sscanf(words[i], "few=%d", &few);
    no_types |= strcmp(words[i], "no-types") == 0;
    one_inode |= strcmp(words[i], "one-inode") == 0;
    follow |= strcmp(words[i], "follow") == 0;
    silent |= strcmp(words[i], "silent") == 0;
    sftp |= strcmp(words[i], "sftp") == 0;
  }
  const struct fuse_operations operations = {
      .init = start,
      .getattr = get_attributes,
      .readlink = read_link,
      .read = read_file,
      .opendir = open_directory,
      .readdir = read_directory,
      .releasedir = close_directory,
  };
  char *options[] = {words[0], words[2], "-o", "ro,max_threads=512"};
  return fuse_main(4, options, &operations, NULL);
}
