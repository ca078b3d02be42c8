// The Windows versions of the stat functions in files.h. They return the same values as Node's
// `fs.stat`, so that a search gives the same results with or without the addon.
#include "nt.h"

enum {
  TICKS_PER_SECOND = 10 * 1000 * 1000,
  BLOCK_SIZE = 4096,
};

// Windows timestamps count from the year 1601.
static const int64_t SECONDS_BEFORE_1970 = 11644473600;

static struct file_time from_ticks(LARGE_INTEGER ticks) {
  return (struct file_time){ticks.QuadPart / TICKS_PER_SECOND - SECONDS_BEFORE_1970,
                            ticks.QuadPart % TICKS_PER_SECOND * 100};
}

struct status stat_from_metadata(const struct nt_metadata *metadata) {
  bool is_directory = metadata->attributes & FILE_ATTRIBUTE_DIRECTORY;
  return (struct status){
      .mode = (is_directory ? DT_DIR : DT_REG) << MODE_TYPE_SHIFT |
              (metadata->attributes & FILE_ATTRIBUTE_READONLY ? 0444 : 0666),
      .size = is_directory ? 0 : metadata->size.QuadPart,
      .links = 1,
      .inode = metadata->id.QuadPart,
      .modified = from_ticks(metadata->written),
      .changed = from_ticks(metadata->changed),
      .accessed = from_ticks(metadata->accessed),
      .born = from_ticks(metadata->created),
      .block_size = BLOCK_SIZE,
      .blocks = (uint64_t)metadata->allocated.QuadPart / 512,
      .is_dataless = metadata->attributes & DATALESS_ATTRIBUTES,
  };
}

// Converts an NTSTATUS to an errno, and treats warnings as success. The stat queries cause a
// harmless warning, because they also return a name, and the buffers passed to them leave no room
// for the name.
static int errno_of_query(NTSTATUS result) {
  return (ULONG)result >> 30 == 3 ? errno_of_nt(result) : 0;
}

int file_stat_open(int fd, struct status *status) {
  IO_STATUS_BLOCK io;
  FILE_ALL_INFORMATION all;
  int error = errno_of_query(NtQueryInformationFile(handle_of(fd), &io, &all, sizeof all, FileAllInformation));
  if (error) return error;
  FILE_FS_VOLUME_INFORMATION volume = {0};
  NTSTATUS result = NtQueryVolumeInformationFile(handle_of(fd), &io, &volume, sizeof volume, FileFsVolumeInformation);
  // If the volume cannot report a serial number, ignore the error and use 0 as the device number.
  if (RtlNtStatusToDosError(result) != ERROR_INVALID_FUNCTION && (error = errno_of_query(result))) return error;

  *status = stat_from_metadata(&(struct nt_metadata){
      .created = all.BasicInformation.CreationTime,
      .accessed = all.BasicInformation.LastAccessTime,
      .written = all.BasicInformation.LastWriteTime,
      .changed = all.BasicInformation.ChangeTime,
      .size = all.StandardInformation.EndOfFile,
      .allocated = all.StandardInformation.AllocationSize,
      .id = all.InternalInformation.IndexNumber,
      .attributes = all.BasicInformation.FileAttributes,
  });
  status->links = all.StandardInformation.NumberOfLinks;
  status->device = volume.VolumeSerialNumber;
  return 0;
}

int file_stat_searchable(int fd, struct status *status) {
  return file_stat_open(fd, status);
}

// Marks `status` as a symbolic link, and sets its size to the length of the link's target. The size
// is 0 on a network share that does not reveal targets, such as WSL's.
static void describe_link(int fd, struct status *status) {
  struct buffer target = {0};
  links_read(fd, &target);
  status->mode = DT_LNK << MODE_TYPE_SHIFT | (status->mode & 0777);
  status->size = target.length;
  free(target.data);
}

int file_stat(int parent_fd, const char *name, enum stat_mode mode, bool needs_birth,
              struct status *status) {
  (void)needs_birth;
  bool is_link = false;
  int fd = mode == STAT_FOLLOW
               ? nt_open(parent_fd, name, FILE_READ_ATTRIBUTES, FILE_OPEN_NO_RECALL)
               : nt_open_no_follow(parent_fd, name, FILE_READ_ATTRIBUTES, FILE_OPEN_NO_RECALL, &is_link);
  if (fd < 0) return -fd;
  int error = file_stat_open(fd, status);
  if (!error && is_link) describe_link(fd, status);
  file_close(fd);
  return error;
}
