#include "metadata.h"

#include <math.h>

static double value_of(enum field field, const struct status *status) {
  switch (field) {
  case FIELD_MODE: return status->mode;
  case FIELD_SIZE: return (double)status->size;
  case FIELD_UID: return status->uid;
  case FIELD_GID: return status->gid;
  case FIELD_LINKS: return (double)status->links;
  case FIELD_DEVICE: return device_as_number(status->device);
  case FIELD_INODE_HIGH: return (int32_t)(status->inode >> 32);
  case FIELD_INODE_LOW: return (int32_t)status->inode;
  case FIELD_MODIFIED: return (double)status->modified.seconds;
  case FIELD_MODIFIED_NANOSECONDS: return status->modified.nanoseconds;
  case FIELD_CHANGED: return (double)status->changed.seconds;
  case FIELD_CHANGED_NANOSECONDS: return status->changed.nanoseconds;
  case FIELD_ACCESSED: return (double)status->accessed.seconds;
  case FIELD_ACCESSED_NANOSECONDS: return status->accessed.nanoseconds;
  case FIELD_BORN: return status->born.seconds > 0 ? (double)status->born.seconds : NAN;
  case FIELD_BORN_NANOSECONDS: return status->born.nanoseconds;
  case FIELD_SPECIAL_DEVICE: return device_as_number(status->special_device);
  case FIELD_BLOCK_SIZE: return status->block_size;
  case FIELD_BLOCKS: return (double)status->blocks;
  default: return 0;
  }
}

void metadata_fill(int error, const struct status *status, uint32_t fields, double *row) {
  if (error) row[FIELD_ERROR] = -error;
  for (uint32_t left = error ? 0 : fields; left; left &= left - 1) {
    *row++ = value_of(__builtin_ctz(left), status);
  }
}

static bool needs_birth(uint32_t fields) {
  return fields & (1u << FIELD_BORN);
}

void metadata_fetch(int directory_fd, const char *name, enum stat_mode mode, uint32_t fields,
                    double *row) {
  struct status status;
  metadata_fill(file_stat(directory_fd, name, mode, needs_birth(fields), &status), &status, fields, row);
}

bool metadata_fetch_local(int directory_fd, uint64_t device, const char *name, uint32_t fields,
                          double *row) {
  struct status status;
  int error = file_stat(directory_fd, name, STAT_CACHED, needs_birth(fields), &status);
  if (!error && status.is_mount_point) return false;
  if (!error && status_type(&status) == DT_DIR && status.device != device) return false;
  metadata_fill(error, &status, fields, row);
  return true;
}
