// Declarations that the Windows source files share.
//
// Win32 cannot open a file relative to a directory. So these files use the lower-level NT calls,
// which Microsoft documents for drivers.
#pragma once

#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#include <winioctl.h>
#include <winternl.h>

#include "../files.h"

static inline HANDLE handle_of(int fd) {
  return LongToHandle(fd);
}

// ---- host.c

// Gives the error that node:fs would report, so that both engines print the same message.
int errno_of_win32(DWORD error);

static inline int errno_of_nt(NTSTATUS status) {
  return NT_SUCCESS(status) ? 0 : errno_of_win32(RtlNtStatusToDosError(status));
}

// ---- names.c

// Windows has names in UTF-16, which may hold unpaired surrogates. As in Node, the rest of the program
// has names in WTF-8: UTF-8 in which an unpaired surrogate takes three bytes, like any other character.
enum { MAX_PATH_UNITS = 32767, MAX_BYTES_PER_UNIT = 3 };

// Converts a UTF-16 name to WTF-8, and returns the number of bytes written. No NUL is added.
size_t names_to_bytes(const WCHAR *units, size_t count, char *bytes);

// Converts a name or a path for an NT call. `units` must have room for MAX_PATH_UNITS. Returns the number
// of units, or a negative errno.
int names_to_nt_path(const char *path, WCHAR *units);

static inline bool names_is_absolute(const char *path) {
  return path[0] == '\\';
}

// ---- files.c

// Opens a file, and returns a descriptor or a negative errno. Other programs can still read, write
// or delete the file while it is open.
int nt_open(int parent_fd, const char *name, ACCESS_MASK access, ULONG options);

// Like nt_open, but if the name is a link, opens the link and not its target, and sets `is_link`.
// Any other reparse point, such as a mounted volume or a cloud file, is followed.
int nt_open_no_follow(int parent_fd, const char *name, ACCESS_MASK access, ULONG options, bool *is_link);

// ---- links.c

// Whether a directory entry with this reparse tag might be a link. Only a stat can then tell for certain.
bool links_may_be_link(ULONG tag);

// Whether an open reparse point is a link. `name` is the name by which it was opened.
bool links_is_link(int fd, ULONG tag, int parent_fd, const char *name);

// Appends the target of an open reparse point. Returns 0 or an errno, which is EINVAL if it has no target.
int links_read(int fd, struct buffer *target);

// ---- stat.c

// A file with one of these attributes has its contents in the cloud, or on other slow storage.
enum { DATALESS_ATTRIBUTES = FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS | FILE_ATTRIBUTE_OFFLINE };

// The metadata that Windows provides both in a directory listing and for an open file.
struct nt_metadata {
  LARGE_INTEGER created, accessed, written, changed, size, allocated, id;
  ULONG attributes;
};

// Converts Windows metadata to a stat result, with no device number and a link count of 1.
struct status stat_from_metadata(const struct nt_metadata *metadata);
