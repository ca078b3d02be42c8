// Decides which reparse points are links, and reads their targets. Symbolic links, junctions, WSL
// links and app execution aliases count as links. A mounted volume does not.
#include <stddef.h>
#include <wchar.h>

#include "nt.h"

enum { TAG_WSL_LINK = (int)0xa000001d, TAG_APP_ALIAS = (int)0x8000001b };

// The layouts are those of "Reparse Point Data Structures" in [MS-FSCC].
struct reparse_data {
  ULONG tag;
  USHORT size, reserved;
  union {
    struct {
      USHORT target_offset, target_size, label_offset, label_size;
    };
    ULONG version;
    char bytes[MAXIMUM_REPARSE_DATA_BUFFER_SIZE];
  };
};

// The offset in `reparse_data.bytes` at which the strings begin, for each kind of reparse point.
enum { JUNCTION_TEXT = 8, SYMLINK_TEXT = 12, VERSIONED_TEXT = 4 };

struct text {
  WCHAR *units;
  size_t count;
};

bool links_may_be_link(ULONG tag) {
  // A tag of 0 may still be a link, because some file servers omit reparse tags from directory
  // listings.
  return tag == 0 || IsReparseTagNameSurrogate(tag) || tag == (ULONG)TAG_APP_ALIAS;
}

static bool starts_with(struct text text, const WCHAR *prefix) {
  return text.count >= wcslen(prefix) && _wcsnicmp(text.units, prefix, wcslen(prefix)) == 0;
}

static struct text without_first(struct text text, size_t count) {
  return (struct text){text.units + count, text.count - count};
}

static bool starts_with_drive(struct text text) {
  return text.count >= 2 && text.units[1] == ':' && (text.count == 2 || text.units[2] == '\\');
}

// Turns `\??\C:\a` into `C:\a`, `\??\UNC\server` into `\\server`, and `\??\Volume` into `\\?\Volume`.
static struct text to_win32_path(struct text target) {
  if (starts_with(target, L"\\??\\UNC\\")) {
    target = without_first(target, 6);
    target.units[0] = '\\';
  } else if (starts_with(target, L"\\??\\") && starts_with_drive(without_first(target, 4))) {
    target = without_first(target, 4);
  } else if (starts_with(target, L"\\??\\")) {
    target.units[1] = '\\';
  }
  return target;
}

static struct text stored_target(struct reparse_data *data, size_t text_start) {
  size_t start = text_start + data->target_offset;
  if (start + data->target_size > data->size) return (struct text){0};
  return to_win32_path((struct text){(WCHAR *)(data->bytes + start), data->target_size / sizeof(WCHAR)});
}

// An app execution alias holds several NUL-terminated strings. The third is the program's path.
static struct text alias_target(struct reparse_data *data) {
  struct text rest = {(WCHAR *)(data->bytes + VERSIONED_TEXT), (data->size - VERSIONED_TEXT) / sizeof(WCHAR)};
  for (int skipped = 0;; skipped++) {
    size_t length = wcsnlen(rest.units, rest.count);
    if (length == rest.count) return (struct text){0};
    if (skipped == 2) return (struct text){rest.units, length};
    rest = without_first(rest, length + 1);
  }
}

int links_read(int fd, struct buffer *target) {
  struct reparse_data data;
  DWORD size;
  if (!DeviceIoControl(handle_of(fd), FSCTL_GET_REPARSE_POINT, NULL, 0, &data,
                       MAXIMUM_REPARSE_DATA_BUFFER_SIZE, &size, NULL)) {
    return GetLastError() == ERROR_NOT_A_REPARSE_POINT ? EINVAL : errno_of_win32(GetLastError());
  }
  if (data.size < VERSIONED_TEXT || offsetof(struct reparse_data, bytes) + data.size > size) return EINVAL;
  if (data.tag == (ULONG)TAG_WSL_LINK) {
    return buffer_append(target, data.bytes + VERSIONED_TEXT, data.size - VERSIONED_TEXT) ? 0 : ENOMEM;
  }

  struct text text = {0};
  if (data.tag == IO_REPARSE_TAG_SYMLINK) text = stored_target(&data, SYMLINK_TEXT);
  if (data.tag == IO_REPARSE_TAG_MOUNT_POINT) text = stored_target(&data, JUNCTION_TEXT);
  if (data.tag == (ULONG)TAG_APP_ALIAS) text = alias_target(&data);
  if (text.count == 0) return EINVAL;

  size_t room = text.count * MAX_BYTES_PER_UNIT;
  char *bytes = buffer_extend(target, room);
  if (!bytes) return ENOMEM;
  target->length -= room - names_to_bytes(text.units, text.count, bytes);
  return 0;
}

// Whether the target is `\\?\Volume{GUID}`, with nothing after it but a backslash.
static bool names_whole_volume(struct buffer target) {
  static const char START[] = "\\\\?\\Volume{";
  if (target.length < sizeof START || _strnicmp(target.data, START, sizeof START - 1) != 0) return false;
  const char *separator = memchr(target.data + sizeof START - 1, '\\', target.length - (sizeof START - 1));
  return !separator || separator == target.data + target.length - 1;
}

// A junction and a mounted volume have the same reparse tag. Node assumes a mounted volume whenever the
// target has no drive letter, but a junction can have such a target too. Node's rule is unsafe here: a
// recursive removal would enter that junction, and remove files elsewhere on the same volume.
static bool is_mounted_volume(int fd, int parent_fd, const char *name) {
  struct buffer target = {0};
  bool may_be_volume = links_read(fd, &target) != 0 || names_whole_volume(target);
  free(target.data);
  struct status own, followed;
  return may_be_volume && file_stat_open(fd, &own) == 0 &&
         file_stat(parent_fd, name, STAT_FOLLOW, false, &followed) == 0 && followed.device != own.device;
}

bool links_is_link(int fd, ULONG tag, int parent_fd, const char *name) {
  if (tag == IO_REPARSE_TAG_MOUNT_POINT) return !is_mounted_volume(fd, parent_fd, name);
  return tag == IO_REPARSE_TAG_SYMLINK || tag == (ULONG)TAG_WSL_LINK || tag == (ULONG)TAG_APP_ALIAS;
}
