#include "accounts.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>

// A group's record can be huge, since it holds the names of all the group's members.
enum { FIRST_RECORD_SIZE = 4096, MAX_RECORD_SIZE = 64 << 20 };

static int append(struct buffer *result, const char *name, uint32_t id, const char *home) {
  char digits[sizeof "4294967295"];
  snprintf(digits, sizeof digits, "%u", (unsigned)id);
  bool appended = buffer_append(result, name, strlen(name) + 1) &&
                  buffer_append(result, digits, strlen(digits) + 1) &&
                  buffer_append(result, home, strlen(home));
  return appended ? 0 : ENOMEM;
}

// The next two functions return 0 or an errno, which is ERANGE if the record needs more than `size` bytes.

static int find_user(const char *name, uint32_t id, char *record, size_t size, struct buffer *result) {
  struct passwd user, *found = NULL;
  int error = name ? getpwnam_r(name, &user, record, size, &found) : getpwuid_r(id, &user, record, size, &found);
  if (!found) return error ? error : ENOENT;
  return append(result, user.pw_name, user.pw_uid, user.pw_dir ? user.pw_dir : "");
}

static int find_group(const char *name, uint32_t id, char *record, size_t size, struct buffer *result) {
  struct group group, *found = NULL;
  int error = name ? getgrnam_r(name, &group, record, size, &found) : getgrgid_r(id, &group, record, size, &found);
  if (!found) return error ? error : ENOENT;
  return append(result, group.gr_name, group.gr_gid, "");
}

bool accounts_find(bool is_group, const char *name, uint32_t id, struct buffer *result) {
  int error = ERANGE;
  for (size_t size = FIRST_RECORD_SIZE; error == ERANGE && size <= MAX_RECORD_SIZE; size *= 4) {
    char *record = malloc(size);
    error = record ? (is_group ? find_group : find_user)(name, id, record, size, result) : ENOMEM;
    if (error < 0) error = errno; // Some replacements of the C library's lookup report the error in errno.
    free(record);
  }
  return error == 0;
}
