// Tests the code for what wine cannot make: reparse points, unpaired surrogates, and a file system that
// gives no file ids. The system calls that would supply them are replaced.
// scripts/check-foreign runs this.
#include <stdio.h>

#include "../../src/native/windows/nt.h"

static BOOL fake_control(void *output, DWORD *size);
static BOOL fake_listing(FILE_INFO_BY_HANDLE_CLASS class, void *output);
#define DeviceIoControl(handle, code, in, in_size, out, out_size, size, overlapped) fake_control(out, size)
#define GetFileInformationByHandleEx(handle, class, out, size) fake_listing(class, out)

// The device of the reparse point itself is 1.
static uint64_t device_when_followed;
#define file_stat_open(fd, status) ((status)->device = 1, 0)
#define file_stat(parent_fd, name, mode, needs_birth, status) ((status)->device = device_when_followed, 0)
#include "../../src/native/windows/links.c"
#undef file_stat_open
#undef file_stat

#include "../../src/native/entries.c"
#include "../../src/native/windows/dirstream.c"
#include "../../src/native/windows/names.c"
#include "../../src/native/windows/stat.c"

int errno_of_win32(DWORD error) { return 10000 + error; }
int nt_open(int parent_fd, const char *name, ACCESS_MASK access, ULONG options) { abort(); }
int nt_open_no_follow(int parent_fd, const char *name, ACCESS_MASK access, ULONG options, bool *is_link) { abort(); }
void file_close(int fd) {}

static int checks, failures;
#define CHECK(condition) (checks++, (condition) || (failures++, printf("FAILED: line %d\n", __LINE__)))

// ---- Names

static bool converts_both_ways(const WCHAR *units, const char *bytes) {
  static WCHAR back[MAX_PATH_UNITS];
  char written[64] = {0};
  size_t count = wcslen(units);
  return names_to_bytes(units, count, written) == strlen(bytes) && strcmp(written, bytes) == 0 &&
         names_to_nt_path(bytes, back) == (int)count && wmemcmp(back, units, count) == 0;
}

static void check_names(void) {
  static WCHAR units[MAX_PATH_UNITS];
  static char too_long[MAX_PATH_UNITS + 2];
  CHECK(converts_both_ways(L"a\xe9\x6587\xd83d\xdcc1", "a\xc3\xa9\xe6\x96\x87\xf0\x9f\x93\x81"));
  CHECK(converts_both_ways(L"\xdc00\xd800", "\xed\xb0\x80\xed\xa0\x80"));
  CHECK(converts_both_ways(L"\xd800x", "\xed\xa0\x80x"));
  const char *invalid[] = {"\xff", "\x80", "\xc0\xaf", "\xe6\x96", "\xf4\x90\x80\x80", "", "\\top"};
  for (size_t i = 0; i < sizeof invalid / sizeof *invalid; i++) CHECK(names_to_nt_path(invalid[i], units) == -ENOENT);
  CHECK(names_to_nt_path("\\\\?\\C:\\a/b", units) == 10 && wmemcmp(units, L"\\??\\C:\\a\\b", 10) == 0);
  CHECK(names_to_nt_path(memset(too_long, 'a', MAX_PATH_UNITS + 1), units) == -ENAMETOOLONG);
}

// ---- Reparse points

static struct buffer reparse_point;

static BOOL fake_control(void *output, DWORD *size) {
  memcpy(output, reparse_point.data, *size = reparse_point.length);
  return TRUE;
}

// `target` is NULL if the reparse point has no target.
static bool reads_as(ULONG tag, const void *header, USHORT header_size, const void *text, USHORT text_size,
                     const char *target) {
  const USHORT sizes[] = {header_size + text_size, 0};
  reparse_point.length = 0;
  buffer_append(&reparse_point, &tag, sizeof tag);
  buffer_append(&reparse_point, sizes, sizeof sizes);
  buffer_append(&reparse_point, header, header_size);
  buffer_append(&reparse_point, text, text_size);
  struct buffer found = {0};
  int error = links_read(4, &found);
  if (!target) return error == EINVAL;
  return !error && found.length == strlen(target) && memcmp(found.data, target, found.length) == 0;
}

// The stored path follows a label of two characters, which is not the target.
static bool path_reads_as(ULONG tag, const WCHAR *stored, const char *target) {
  WCHAR text[64] = L"no";
  USHORT size = wcslen(stored) * sizeof(WCHAR);
  const USHORT header[6] = {4, size, 0, 4};
  return reads_as(tag, header, tag == IO_REPARSE_TAG_SYMLINK ? 12 : 8, wcscat(text, stored), size + 4, target);
}

static void check_links(void) {
  CHECK(path_reads_as(IO_REPARSE_TAG_SYMLINK, L"..\\caf\xe9", "..\\caf\xc3\xa9"));
  CHECK(path_reads_as(IO_REPARSE_TAG_SYMLINK, L"\\??\\C:\\a", "C:\\a"));
  CHECK(path_reads_as(IO_REPARSE_TAG_SYMLINK, L"\\??\\UNC\\server\\share", "\\\\server\\share"));
  CHECK(path_reads_as(IO_REPARSE_TAG_MOUNT_POINT, L"\\??\\D:\\photos", "D:\\photos"));
  // Only the top of another volume is a mounted volume. Any other junction is a link.
  device_when_followed = 2;
  CHECK(links_is_link(4, IO_REPARSE_TAG_MOUNT_POINT, 8, "name"));
  CHECK(path_reads_as(IO_REPARSE_TAG_MOUNT_POINT, L"\\??\\Volume{1}\\a", "\\\\?\\Volume{1}\\a"));
  CHECK(links_is_link(4, IO_REPARSE_TAG_MOUNT_POINT, 8, "name"));
  CHECK(path_reads_as(IO_REPARSE_TAG_MOUNT_POINT, L"\\??\\Volume{1}\\", "\\\\?\\Volume{1}\\"));
  CHECK(!links_is_link(4, IO_REPARSE_TAG_MOUNT_POINT, 8, "name"));
  device_when_followed = 1;
  CHECK(links_is_link(4, IO_REPARSE_TAG_MOUNT_POINT, 8, "name"));
  CHECK(!links_is_link(4, IO_REPARSE_TAG_CLOUD, 8, "name") && !links_is_link(4, 0, 8, "name"));
  CHECK(path_reads_as(IO_REPARSE_TAG_CLOUD, L"\\??\\D:\\photos", NULL));
  CHECK(reads_as(IO_REPARSE_TAG_SYMLINK, (USHORT[6]){0, 200}, 12, L"short", 10, NULL));
  CHECK(reads_as(0xa000001d, &(ULONG){2}, 4, "../a", 4, "../a"));
  static const WCHAR ALIAS[] = L"package\0entry\0C:\\a.exe";
  CHECK(reads_as(0x8000001b, &(ULONG){3}, 4, ALIAS, sizeof ALIAS, "C:\\a.exe"));
  CHECK(reads_as(0x8000001b, &(ULONG){3}, 4, ALIAS, 20, NULL));
}

// ---- A directory

static const struct {
  const WCHAR *name;
  ULONG attributes, tag;
  unsigned type;
} LISTED[] = {
    {L"file", FILE_ATTRIBUTE_READONLY, 0, DT_REG},
    {L"cloud file", FILE_ATTRIBUTE_REPARSE_POINT | FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS, IO_REPARSE_TAG_CLOUD, DT_REG},
    {L"cloud folder", FILE_ATTRIBUTE_REPARSE_POINT | FILE_ATTRIBUTE_DIRECTORY, IO_REPARSE_TAG_CLOUD, DT_DIR},
    {L"junction", FILE_ATTRIBUTE_REPARSE_POINT | FILE_ATTRIBUTE_DIRECTORY, IO_REPARSE_TAG_MOUNT_POINT, DT_UNKNOWN},
    {L"no tag", FILE_ATTRIBUTE_REPARSE_POINT, 0, DT_UNKNOWN},
    {L"..", FILE_ATTRIBUTE_DIRECTORY, 0, DT_DIR},
};
enum { LISTED_COUNT = sizeof LISTED / sizeof *LISTED, RECORD_SIZE = 128 };
static DWORD error_at_end;
static int reads;

static BOOL fake_listing(FILE_INFO_BY_HANDLE_CLASS class, void *output) {
  if (class != FileFullDirectoryInfo || reads++ > 0) {
    SetLastError(class == FileFullDirectoryInfo ? error_at_end : ERROR_INVALID_LEVEL);
    return FALSE;
  }
  for (int i = 0; i < LISTED_COUNT; i++) {
    FILE_FULL_DIR_INFO *record = (void *)((char *)output + i * RECORD_SIZE);
    *record = (FILE_FULL_DIR_INFO){
        .NextEntryOffset = i + 1 < LISTED_COUNT ? RECORD_SIZE : 0,
        .LastWriteTime.QuadPart = 116444736000000000 + 15000000,
        .EndOfFile.QuadPart = 5000000000,
        .FileAttributes = LISTED[i].attributes,
        .FileNameLength = wcslen(LISTED[i].name) * sizeof(WCHAR),
        .EaSize = LISTED[i].tag,
    };
    memcpy((char *)record + offsetof(FILE_FULL_DIR_INFO, FileName), LISTED[i].name, record->FileNameLength);
  }
  return TRUE;
}

static int list(struct entries *entries, DWORD last_error) {
  static struct dirstream_records records;
  struct dirstream stream = {.fd = 4};
  int error = reads = 0;
  error_at_end = last_error;
  for (bool done = false; !done && !error;) error = dirstream_read(&stream, READ_STATUS, &records, entries, &done);
  return error;
}

static void check_directory(void) {
  struct entries entries = {0};
  CHECK(list(&entries, ERROR_NO_MORE_FILES) == 0 && entries_count(&entries) == LISTED_COUNT - 1);
  const struct entry *all = entries_array(&entries);
  for (size_t i = 0; i < entries_count(&entries); i++) CHECK(all[i].type == LISTED[i].type);
  struct status status;
  CHECK(dirstream_listed_status(&entries, &all[0], &status) && status.mode == 0100444 && !status.is_dataless);
  CHECK(status.size == 5000000000 && status.modified.seconds == 1 && status.modified.nanoseconds == 500000000);
  CHECK(dirstream_listed_status(&entries, &all[1], &status) && status.is_dataless && status.inode == 0);
  CHECK(!dirstream_listed_status(&entries, &all[2], &status));
  // A failure in the middle must not pass for the end.
  CHECK(list(&entries, ERROR_FILE_NOT_FOUND) == errno_of_win32(ERROR_FILE_NOT_FOUND));
}

int main(void) {
  check_names();
  check_links();
  check_directory();
  printf("%d checks, %d failed\n", checks, failures);
  return failures > 0;
}
