// Reads a directory with GetFileInformationByHandleEx, which gives metadata with each name.
#include "../dirstream.h"

#include <stddef.h>

#include "nt.h"

// The code reads both Windows directory record types through one struct, so their fields must line
// up as far as `EaSize`.
_Static_assert(offsetof(FILE_ID_BOTH_DIR_INFO, EaSize) == offsetof(FILE_FULL_DIR_INFO, EaSize), "");

enum file_system_kind dirstream_file_system(int fd) {
  enum { REMOTE_DEVICE = 0x10 };
  IO_STATUS_BLOCK io;
  FILE_FS_DEVICE_INFORMATION device;
  NTSTATUS result = NtQueryVolumeInformationFile(handle_of(fd), &io, &device, sizeof device, FileFsDeviceInformation);
  return NT_SUCCESS(result) && !(device.Characteristics & REMOTE_DEVICE) ? FS_LOCAL : FS_OTHER;
}

int dirstream_open_on_same_mount(int parent_fd, const char *name) {
  (void)parent_fd, (void)name;
  return -ENOSYS;
}

static unsigned type_of(const FILE_FULL_DIR_INFO *record) {
  // For a reparse point, `EaSize` holds the reparse tag.
  if ((record->FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) && links_may_be_link(record->EaSize)) {
    return DT_UNKNOWN;
  }
  if (record->FileAttributes & FILE_ATTRIBUTE_DEVICE) return DT_CHR;
  return record->FileAttributes & FILE_ATTRIBUTE_DIRECTORY ? DT_DIR : DT_REG;
}

static int add(struct entries *entries, const FILE_FULL_DIR_INFO *record, bool has_id, bool keeps_status) {
  enum { MAX_NAME_UNITS = 1024 };
  const FILE_ID_BOTH_DIR_INFO *with_id = has_id ? (const void *)record : NULL;
  const WCHAR *units = with_id ? with_id->FileName : record->FileName;
  size_t count = record->FileNameLength / sizeof(WCHAR);
  while (count > 0 && units[count - 1] == 0) count--; // Some WebDAV servers include a NUL in the length.
  if (count == 0 || (count <= 2 && units[0] == '.' && units[count - 1] == '.')) return 0;
  if (count > MAX_NAME_UNITS) return ENAMETOOLONG;

  char name[MAX_NAME_UNITS * MAX_BYTES_PER_UNIT + NAME_PADDING];
  unsigned type = type_of(record);
  int error = entries_add(entries, name, names_to_bytes(units, count, name), type);
  // NTFS is slow to update the times that a listing gives for a subdirectory, so the listed metadata is
  // kept only for files.
  if (error || !keeps_status || type != DT_REG) return error;
  const struct nt_metadata metadata = {
      .created = record->CreationTime,
      .accessed = record->LastAccessTime,
      .written = record->LastWriteTime,
      .changed = record->ChangeTime,
      .size = record->EndOfFile,
      .allocated = record->AllocationSize,
      .id = with_id ? with_id->FileId : (LARGE_INTEGER){0},
      .attributes = record->FileAttributes,
  };
  return entries_attach(entries, &metadata, sizeof metadata);
}

static bool is_unsupported(DWORD error) {
  return error == ERROR_INVALID_PARAMETER || error == ERROR_NOT_SUPPORTED || error == ERROR_INVALID_LEVEL ||
         error == ERROR_INVALID_FUNCTION || error == ERROR_CALL_NOT_IMPLEMENTED;
}

int dirstream_read(struct dirstream *stream, unsigned flags, struct dirstream_records *records,
                   struct entries *entries, bool *done) {
  FILE_INFO_BY_HANDLE_CLASS class = stream->lacks_ids ? FileFullDirectoryInfo : FileIdBothDirectoryInfo;
  if (!GetFileInformationByHandleEx(handle_of(stream->fd), class, records->bytes, sizeof records->bytes)) {
    DWORD error = GetLastError();
    if (is_unsupported(error) && !stream->has_begun && !stream->lacks_ids) {
      stream->lacks_ids = true;
      return 0;
    }
    // A volume's root directory has no "." or "..". So if that directory is empty, the first read
    // fails with ERROR_FILE_NOT_FOUND.
    *done = error == ERROR_NO_MORE_FILES || (error == ERROR_FILE_NOT_FOUND && !stream->has_begun);
    return *done ? 0 : errno_of_win32(error);
  }
  stream->has_begun = true;
  for (const char *next = records->bytes;;) {
    const FILE_FULL_DIR_INFO *record = (const void *)next;
    int error = add(entries, record, !stream->lacks_ids, flags & READ_STATUS);
    if (error || record->NextEntryOffset == 0) return error;
    next += record->NextEntryOffset;
  }
}

bool dirstream_listed_status(const struct entries *entries, const struct entry *entry, struct status *status) {
  if (entry->type != DT_REG) return false;
  struct nt_metadata metadata;
  memcpy(&metadata, entries_name(entries, entry) + entry->name_size, sizeof metadata);
  *status = stat_from_metadata(&metadata);
  return true;
}

void dirstream_close(struct dirstream stream) {
  if (stream.fd >= 0) file_close(stream.fd);
}
