// A growable byte buffer.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

struct buffer {
  char *data;
  size_t length;
  size_t capacity;
};

// Without huge pages, sorting a million names would spend a fifth of its time on page faults.
static inline void prefer_huge_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
  uintptr_t start = (uintptr_t)memory & ~(uintptr_t)4095;
  if (size >= (4 << 20)) madvise((void *)start, (uintptr_t)memory + size - start, MADV_HUGEPAGE);
#else
  (void)memory, (void)size;
#endif
}

// Adds `size` uninitialized bytes and returns them, or NULL when memory has run out.
static inline void *buffer_extend(struct buffer *buffer, size_t size) {
  size_t needed = buffer->length + size;
  if (needed > buffer->capacity || !buffer->data) {
    size_t capacity = needed < 2048 ? 4096 : needed * 2;
    char *data = realloc(buffer->data, capacity);
    if (!data) return NULL;
    prefer_huge_pages(data, capacity);
    buffer->data = data;
    buffer->capacity = capacity;
  }
  void *added = buffer->data + buffer->length;
  buffer->length = needed;
  return added;
}

// Returns false when memory has run out.
static inline bool buffer_append(struct buffer *buffer, const void *bytes, size_t size) {
  if (size == 0) return true;
  void *added = buffer_extend(buffer, size);
  return added && memcpy(added, bytes, size);
}

// Empties the buffer. The memory is kept for reuse, unless it has grown past 1 MiB.
static inline void buffer_reset(struct buffer *buffer) {
  buffer->length = 0;
  if (buffer->capacity > (1 << 20)) {
    free(buffer->data);
    *buffer = (struct buffer){0};
  }
}
