#include "entries.h"

#include <errno.h>

enum {
  KEY_SIZE = sizeof(uint64_t),
  INSERTION_SORT_LIMIT = 12,
  // Keeps every offset in a reply within 32 bits.
  NAMES_LIMIT = 1 << 30,
};

int entries_add(struct entries *entries, const char *name, size_t length, unsigned type) {
  size_t offset = entries->names.length;
  if (offset + length >= NAMES_LIMIT) return EOVERFLOW;

  // Zeros after the last name let load_key read a whole word anywhere.
  char *copy = buffer_extend(&entries->names, length + 1 + KEY_SIZE);
  struct entry *entry = copy ? buffer_extend(&entries->records, sizeof *entry) : NULL;
  if (!entry) {
    entries->names.length = offset;
    return ENOMEM;
  }
  memcpy(copy, name, length);
  memset(copy + length, 0, 1 + KEY_SIZE);
  entries->names.length -= KEY_SIZE;
  type &= 15;
  entries->types |= 1u << type;
  *entry = (struct entry){.name_offset = offset, .name_size = length + 1, .type = type};
  return 0;
}

// Eight bytes of a name as a number that orders as they do. Bytes past the name's end are zero.
static uint64_t load_key(const char *names, const struct entry *entry, size_t skipped) {
  if (entry->name_size <= skipped) return 0;
  uint64_t key;
  memcpy(&key, names + entry->name_offset + skipped, KEY_SIZE);
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  key = __builtin_bswap64(key);
#endif
  size_t left = entry->name_size - skipped;
  return left >= KEY_SIZE ? key : key & ~(UINT64_MAX >> (8 * left));
}

static void insertion_sort(struct entry *items, size_t count) {
  for (size_t next = 1; next < count; next++) {
    struct entry moving = items[next];
    size_t place = next;
    for (; place > 0 && items[place - 1].sort_key > moving.sort_key; place--) {
      items[place] = items[place - 1];
    }
    items[place] = moving;
  }
}

static void merge_sort(struct entry *items, size_t count, struct entry *spare) {
  if (count <= INSERTION_SORT_LIMIT) {
    insertion_sort(items, count);
    return;
  }
  size_t half = count / 2;
  merge_sort(items, half, spare);
  merge_sort(items + half, count - half, spare);

  memcpy(spare, items, half * sizeof *items);
  struct entry *left = spare, *right = items + half, *out = items;
  while (left < spare + half && right < items + count) {
    // No branch on the comparison: in hash order it cannot be predicted.
    bool take_right = right->sort_key < left->sort_key;
    *out++ = *(take_right ? right : left);
    right += take_right;
    left += !take_right;
  }
  memcpy(out, left, (size_t)(spare + half - left) * sizeof *items);
}

// Sorts by eight bytes at a time, so that a comparison never has to fetch a name.
static void sort_from(const char *names, struct entry *items, size_t count, size_t skipped,
                      struct entry *spare) {
  for (size_t i = 0; i < count; i++) items[i].sort_key = load_key(names, &items[i], skipped);
  merge_sort(items, count, spare);

  for (size_t start = 0, end; start < count; start = end) {
    uint64_t key = items[start].sort_key;
    for (end = start + 1; end < count && items[end].sort_key == key;) end++;
    bool names_go_on = key & 0xff;
    if (end - start > 1 && names_go_on) {
      sort_from(names, items + start, end - start, skipped + KEY_SIZE, spare);
    }
  }
}

int entries_sort(struct entries *entries) {
  size_t count = entries_count(entries);
  size_t spare_size = count / 2 * sizeof(struct entry);
  struct entry *spare = buffer_extend(&entries->records, spare_size);
  if (!spare) return ENOMEM;
  entries->records.length -= spare_size;
  sort_from(entries->names.data, entries_array(entries), count, 0, spare);
  return 0;
}

void entries_reset(struct entries *entries) {
  buffer_reset(&entries->records);
  buffer_reset(&entries->names);
  entries->types = 0;
  entries->own_inode = 0;
}

void entries_free(struct entries *entries) {
  free(entries->records.data);
  free(entries->names.data);
}
