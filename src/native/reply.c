#include "reply.h"

#include "metadata.h"

// Must match NAME_PADDING in src/model/block.ts. JavaScript copies names eight bytes at a time, and may
// read past the end of the last name.
enum { TRAILING_PADDING = 8 };

bool reply_add_directory(struct reply_writer *writer, struct directory *directory, uint32_t from,
                         int32_t entry, int32_t depth) {
  const struct block_directory row = {from, entry, depth, directory->inode >> 32,
                                      (uint32_t)directory->inode};
  if (!buffer_append(&writer->table, &row, sizeof row) ||
      !buffer_append(&writer->directories, &directory, sizeof directory)) {
    return false;
  }
  directory_retain(directory);
  writer->header.directory_count++;
  return true;
}

static size_t row_size(const struct reply_writer *writer) {
  return metadata_row_length(writer->header.fields) * sizeof(double);
}

static bool pad_with_zeros(struct buffer *buffer, size_t length) {
  size_t missing = length - buffer->length;
  void *added = buffer_extend(buffer, missing);
  return added && memset(added, 0, missing);
}

bool reply_add_metadata(struct reply_writer *writer, uint32_t fields, const double *row) {
  writer->header.fields = fields;
  return pad_with_zeros(&writer->rows, (writer->header.entry_count - 1) * row_size(writer)) &&
         buffer_append(&writer->rows, row, row_size(writer));
}

bool reply_finish(struct reply_writer *writer, struct buffer *replies) {
  struct reply *header = &writer->header;
  const struct block_entry end = {.name_offset = writer->names.length};
  size_t names_end = sizeof *header + writer->table.length + writer->entries.length + sizeof end +
                     writer->names.length;
  size_t rows_offset = (names_end + TRAILING_PADDING + 7) & ~(size_t)7;
  size_t size = rows_offset + header->entry_count * row_size(writer);
  size_t start = replies->length;
  header->rows_offset = rows_offset;
  header->size = size;

  bool is_written = start + size <= INT32_MAX && buffer_append(replies, header, sizeof *header) &&
                    buffer_append(replies, writer->table.data, writer->table.length) &&
                    buffer_append(replies, writer->entries.data, writer->entries.length) &&
                    buffer_append(replies, &end, sizeof end) &&
                    buffer_append(replies, writer->names.data, writer->names.length) &&
                    pad_with_zeros(replies, start + rows_offset) &&
                    buffer_append(replies, writer->rows.data, writer->rows.length) &&
                    pad_with_zeros(replies, start + size);
  *header = (struct reply){0};
  buffer_reset(&writer->table);
  buffer_reset(&writer->entries);
  buffer_reset(&writer->names);
  buffer_reset(&writer->rows);
  return is_written;
}

void reply_writer_free(struct reply_writer *writer) {
  free(writer->table.data);
  free(writer->entries.data);
  free(writer->names.data);
  free(writer->rows.data);
  free(writer->directories.data);
}
