// What the files of this folder share.
//
// Win32 cannot open a file relative to a directory, so these files use the NT calls beneath it, which
// Microsoft documents for drivers.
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

// Returns the number of bytes that were written. No NUL is added.
size_t names_to_bytes(const WCHAR *units, size_t count, char *bytes);

// Converts a name or a path for an NT call. `units` must have room for MAX_PATH_UNITS. Returns the number
// of units, or a negative errno.
int names_to_nt_path(const char *path, WCHAR *units);

static inline bool names_is_absolute(const char *path) {
  return path[0] == '\\';
}

// ---- files.c

// Returns a descriptor or a negative errno. Other programs may go on using and removing the file.
int nt_open(int parent_fd, const char *name, ACCESS_MASK access, ULONG options);

// Like nt_open, but opens a link itself and sets `is_link`. A reparse point of any other kind, such as a
// mounted volume or a cloud file, is opened as the file that it stands for.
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

// The part of a stat that both a directory entry and an open file provide.
struct nt_metadata {
  LARGE_INTEGER created, accessed, written, changed, size, allocated, id;
  ULONG attributes;
};

// Converts the metadata to a status. The status has no device number, and its number of links is 1.
struct status stat_from_metadata(const struct nt_metadata *metadata);
