// The functions of files.h, except those in stat.c.
#include <stddef.h>

#include "../directory.h"
#include "nt.h"

// Values of NTSTATUS. The header that names them conflicts with windows.h.
enum {
  NT_DELETE_PENDING = (int)0xc0000056,
  NT_FILE_IS_A_DIRECTORY = (int)0xc00000ba,
  NT_NOT_A_DIRECTORY = (int)0xc0000103,
};

// FileDispositionInformationEx, and its flags.
enum { DISPOSITION_EX = 64, DELETE_FILE = 1, POSIX_SEMANTICS = 2, IGNORE_READ_ONLY = 0x10 };

int nt_open(int parent_fd, const char *name, ACCESS_MASK access, ULONG options) {
  WCHAR units[MAX_PATH_UNITS];
  int count = names_to_nt_path(name, units);
  if (count < 0) return count;
  bool is_absolute = names_is_absolute(name);
  if (!is_absolute && parent_fd == WORKING_DIRECTORY) return -ENOENT;

  UNICODE_STRING path = {count * sizeof(WCHAR), count * sizeof(WCHAR), units};
  OBJECT_ATTRIBUTES object;
  InitializeObjectAttributes(&object, &path, OBJ_CASE_INSENSITIVE, is_absolute ? NULL : handle_of(parent_fd), NULL);
  HANDLE handle;
  IO_STATUS_BLOCK io;
  NTSTATUS result = NtOpenFile(&handle, access | SYNCHRONIZE, &object, &io,
                               FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                               options | FILE_SYNCHRONOUS_IO_NONALERT | FILE_OPEN_FOR_BACKUP_INTENT);
  // Map these three NT statuses directly, because their Win32 error codes would give the wrong
  // errno.
  if (result == NT_DELETE_PENDING) return -ENOENT;
  if (result == NT_FILE_IS_A_DIRECTORY) return -EISDIR;
  if (result == NT_NOT_A_DIRECTORY) return -ENOTDIR;
  return NT_SUCCESS(result) ? HandleToLong(handle) : -errno_of_nt(result);
}

// The type of the entry itself. If the entry is a reparse point, it is not followed.
struct own_type {
  ULONG attributes;
  ULONG tag; // 0 unless the name is a reparse point.
  bool is_link;
};

// Opens the name itself, even if it is a reparse point.
static int open_entry(int parent_fd, const char *name, ACCESS_MASK access, ULONG options, struct own_type *type) {
  int fd = nt_open(parent_fd, name, access | FILE_READ_ATTRIBUTES, options | FILE_OPEN_REPARSE_POINT);
  if (fd < 0) return fd;
  FILE_BASIC_INFO basic;
  FILE_ATTRIBUTE_TAG_INFO reparse = {0};
  // One call could give both the attributes and the reparse tag, but FAT refuses that call. So the
  // attributes are fetched first, and the tag only for a reparse point.
  if (!GetFileInformationByHandleEx(handle_of(fd), FileBasicInfo, &basic, sizeof basic) ||
      ((basic.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) &&
       !GetFileInformationByHandleEx(handle_of(fd), FileAttributeTagInfo, &reparse, sizeof reparse))) {
    int error = errno_of_win32(GetLastError());
    file_close(fd);
    return -error;
  }
  *type = (struct own_type){basic.FileAttributes, reparse.ReparseTag,
                            links_is_link(fd, reparse.ReparseTag, parent_fd, name)};
  return fd;
}

int nt_open_no_follow(int parent_fd, const char *name, ACCESS_MASK access, ULONG options, bool *is_link) {
  struct own_type type = {0};
  int fd = open_entry(parent_fd, name, access, options, &type);
  *is_link = type.is_link;
  // Windows hides the reparse point of a cloud file from most programs. So test for the cloud file
  // attributes as well as for the reparse point attribute.
  if (fd < 0 || type.is_link || !(type.attributes & (FILE_ATTRIBUTE_REPARSE_POINT | DATALESS_ATTRIBUTES))) return fd;
  int followed = nt_open(parent_fd, name, access | FILE_READ_ATTRIBUTES, options);
  // A reparse point that no driver handles, such as a socket, cannot be followed. If the caller
  // only wants to stat it, return the handle of the reparse point itself.
  if (followed < 0 && access == FILE_READ_ATTRIBUTES) return fd;
  file_close(fd);
  return followed;
}

// Unless `follow` is set, opening a link fails with `link_error`.
static int open_unless_link(int parent_fd, const char *name, ACCESS_MASK access, ULONG options,
                            bool follow, int link_error) {
  if (follow) return nt_open(parent_fd, name, access | FILE_READ_ATTRIBUTES, options);
  bool is_link;
  int fd = nt_open_no_follow(parent_fd, name, access, options, &is_link);
  if (fd < 0 || !is_link) return fd;
  file_close(fd);
  return -link_error;
}

int file_open_directory(int parent_fd, const char *name, bool follow) {
  return open_unless_link(parent_fd, name, FILE_LIST_DIRECTORY, FILE_DIRECTORY_FILE, follow, ENOTDIR);
}

int file_open_parent(int fd) {
  (void)fd;
  return -ENOSYS;
}

int file_duplicate(int fd) {
  HANDLE process = GetCurrentProcess(), copy;
  return DuplicateHandle(process, handle_of(fd), process, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS)
             ? HandleToLong(copy)
             : -errno_of_win32(GetLastError());
}

int file_open_regular(int parent_fd, const char *name, unsigned flags, struct status *status) {
  bool follow = flags & OPEN_FOLLOW;
  // Some cloud storage providers download a file as soon as it is opened for reading.
  if (flags & OPEN_NO_DOWNLOAD) {
    int error = file_stat(parent_fd, name, follow ? STAT_FOLLOW : STAT_NO_FOLLOW, false, status);
    if (error) return -error;
    if (status->is_dataless && status_type(status) == DT_REG) return -EDEADLK;
  }
  int fd = open_unless_link(parent_fd, name, FILE_READ_DATA, FILE_NON_DIRECTORY_FILE, follow, ELOOP);
  if (fd < 0) return fd;
  int error = GetFileType(handle_of(fd)) == FILE_TYPE_DISK ? file_stat_open(fd, status) : EINVAL;
  if (error) file_close(fd);
  return error ? -error : fd;
}

int64_t file_read(int fd, void *bytes, size_t length, int64_t offset) {
  OVERLAPPED position = {.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
  DWORD size;
  if (ReadFile(handle_of(fd), bytes, (DWORD)length, &size, &position)) return size;
  return GetLastError() == ERROR_HANDLE_EOF ? 0 : -errno_of_win32(GetLastError());
}

void file_close(int fd) {
  CloseHandle(handle_of(fd));
}

int file_read_link(int parent_fd, const char *name, struct buffer *target) {
  int fd = nt_open(parent_fd, name, FILE_READ_ATTRIBUTES, FILE_OPEN_REPARSE_POINT);
  if (fd < 0) return -fd;
  int error = links_read(fd, target);
  file_close(fd);
  return error;
}

// Checks access as Node does: by the read-only attribute alone, ignoring access control lists.
int file_check_access(int parent_fd, const char *name, bool writing) {
  struct own_type type;
  int fd = open_entry(parent_fd, name, 0, 0, &type);
  if (fd < 0) return -fd;
  file_close(fd);
  bool is_read_only = (type.attributes & FILE_ATTRIBUTE_READONLY) && !(type.attributes & FILE_ATTRIBUTE_DIRECTORY);
  return writing && is_read_only ? EPERM : 0;
}

static NTSTATUS set_information(int fd, int class, void *information, size_t size) {
  IO_STATUS_BLOCK io;
  return NtSetInformationFile(handle_of(fd), &io, information, size, class);
}

static int set_attributes(int parent_fd, const char *name, ULONG attributes) {
  int fd = nt_open(parent_fd, name, FILE_WRITE_ATTRIBUTES, FILE_OPEN_REPARSE_POINT);
  if (fd < 0) return -fd;
  // Windows takes the value 0 to mean "leave the attributes unchanged".
  FILE_BASIC_INFO basic = {.FileAttributes = attributes ? attributes : FILE_ATTRIBUTE_NORMAL};
  int error = errno_of_nt(set_information(fd, FileBasicInformation, &basic, sizeof basic));
  file_close(fd);
  return error;
}

// Removes a file or directory by the method that FAT and many file servers require. On those file
// systems a read-only file cannot be removed, and a removed name stays until its last handle is
// closed.
static int remove_on_last_close(int fd, int parent_fd, const char *name, ULONG attributes) {
  // The descriptor cache may still hold a handle to a removed subdirectory. Until that handle is
  // closed, this directory does not count as empty.
  if (attributes & FILE_ATTRIBUTE_DIRECTORY) cache_close_unused();
  bool is_read_only = attributes & FILE_ATTRIBUTE_READONLY;
  int error = is_read_only ? set_attributes(parent_fd, name, attributes & ~FILE_ATTRIBUTE_READONLY) : 0;
  if (error) return error;
  BOOLEAN removes = TRUE;
  error = errno_of_nt(set_information(fd, FileDispositionInformation, &removes, sizeof removes));
  if (error && is_read_only) set_attributes(parent_fd, name, attributes);
  return error;
}

static bool is_unsupported(NTSTATUS result) {
  ULONG error = RtlNtStatusToDosError(result);
  return error == ERROR_NOT_SUPPORTED || error == ERROR_INVALID_PARAMETER || error == ERROR_INVALID_FUNCTION;
}

int file_remove(int parent_fd, const char *name, bool is_directory) {
  struct own_type type;
  int fd = open_entry(parent_fd, name, DELETE, 0, &type);
  if (fd < 0) return -fd;
  int error;
  if (is_directory != ((type.attributes & FILE_ATTRIBUTE_DIRECTORY) && !type.is_link)) {
    error = is_directory ? ENOTDIR : EISDIR;
  } else if (is_directory && type.tag == IO_REPARSE_TAG_MOUNT_POINT) {
    error = EBUSY; // A removal would unmount the volume, even if the volume is not empty.
  } else {
    ULONG flags = DELETE_FILE | POSIX_SEMANTICS | IGNORE_READ_ONLY;
    NTSTATUS result = set_information(fd, DISPOSITION_EX, &flags, sizeof flags);
    error = is_unsupported(result) ? remove_on_last_close(fd, parent_fd, name, type.attributes) : errno_of_nt(result);
  }
  file_close(fd);
  return error;
}

static int rename_open(int fd, int parent_fd, const char *new_name) {
  FILE_RENAME_INFO *rename = calloc(1, sizeof *rename + MAX_PATH_UNITS * sizeof(WCHAR));
  if (!rename) return ENOMEM;
  int count = names_to_nt_path(new_name, rename->FileName), error = -count;
  if (count >= 0) {
    rename->FileNameLength = count * sizeof(WCHAR);
    // A file server refuses to rename a file to a name that is relative to a directory handle. So
    // on a server, pass no handle. Windows then renames the file within the directory that holds
    // it.
    bool takes_handle = !names_is_absolute(new_name) && dirstream_file_system(fd) == FS_LOCAL;
    rename->RootDirectory = takes_handle ? handle_of(parent_fd) : NULL;
    error = errno_of_nt(set_information(fd, FileRenameInformation, rename, sizeof *rename + rename->FileNameLength));
  }
  free(rename);
  return error;
}

int file_rename(int parent_fd, const char *name, const char *new_name) {
  // Check first that the new name is free. If the new name were a hard link to the same file,
  // Windows would allow the rename and remove the old name.
  struct status status;
  int error = file_stat(parent_fd, new_name, STAT_NO_FOLLOW, false, &status);
  if (error != ENOENT) return error ? error : EEXIST;
  int fd = nt_open(parent_fd, name, DELETE, FILE_OPEN_REPARSE_POINT);
  if (fd < 0) return -fd;
  error = rename_open(fd, parent_fd, new_name);
  file_close(fd);
  return error;
}

uint64_t file_descriptor_limit(void) {
  return 1 << 24; // The kernel's limit on the handles of a process.
}
