// The least that any finder must do: open and read every directory, on all cores. Prints nothing.
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *root;
static bool with_stats;
static atomic_int next_subtree;

// All threads read the root, and share out its subdirectories.
static void read_tree(int parent, const char *name, bool is_root) {
  _Alignas(8) char block[32 * 1024];
  int fd = openat(parent, name, O_RDONLY | O_DIRECTORY);
  int subtree = 0, claimed = is_root ? next_subtree++ : 0;
  for (ssize_t size; (size = getdents64(fd, block, sizeof block)) > 0;) {
    for (ssize_t position = 0; position < size;) {
      const struct dirent64 *entry = (const void *)(block + position);
      position += entry->d_reclen;
      struct stat status;
      if (with_stats && entry->d_type == DT_REG) fstatat(fd, entry->d_name, &status, AT_SYMLINK_NOFOLLOW);
      if (entry->d_type != DT_DIR || !strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
      if (is_root && subtree++ != claimed) continue;
      read_tree(fd, entry->d_name, false);
      if (is_root) claimed = next_subtree++;
    }
  }
  close(fd);
}

static void *work(void *unused) {
  read_tree(AT_FDCWD, root, true);
  return unused;
}

// Usage: baseline ROOT [stat]
int main(int count, char **words) {
  root = words[1];
  with_stats = count > 2;
  long cores = sysconf(_SC_NPROCESSORS_ONLN);
  pthread_t threads[cores];
  for (long i = 0; i < cores; i++) pthread_create(&threads[i], NULL, work, NULL);
  for (long i = 0; i < cores; i++) pthread_join(threads[i], NULL);
}
