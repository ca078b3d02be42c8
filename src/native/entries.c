#include "entries.h"

enum {
  KEY_SIZE = sizeof(uint64_t),
  MAX_INSERTION_SORT = 12,
  MAX_MERGE_SORT = 96,
  // The maximum number of bytes of names in one list of entries. The limit keeps every offset in
  // the addon's reply to JavaScript within 32 bits.
  MAX_NAME_BYTES = 1 << 30,
};

// Zeroes all but the first `count` bytes of a word in memory, for a count below 8.
static uint64_t first_bytes(uint64_t word, size_t count) {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  return word & ~(UINT64_MAX << 8 * count);
#else
  return word & ~(UINT64_MAX >> 8 * count);
#endif
}

int entries_add(struct entries *entries, const char *name, size_t length, unsigned type) {
  size_t offset = entries->names.length;
  if (offset + length >= MAX_NAME_BYTES) return EOVERFLOW;

  char *copy = buffer_extend(&entries->names, length + 1 + NAME_PADDING);
  struct entry *entry = copy ? buffer_extend(&entries->records, sizeof *entry) : NULL;
  entries->names.length = offset;
  if (!entry) return ENOMEM;

  uint64_t all_bytes = 0, word;
  size_t whole_words = length - length % sizeof word;
  for (size_t i = 0; i < whole_words; i += sizeof word) {
    memcpy(&word, name + i, sizeof word);
    memcpy(copy + i, &word, sizeof word);
    all_bytes |= word;
  }
  memcpy(&word, name + whole_words, sizeof word);
  word = first_bytes(word, length - whole_words);
  memcpy(copy + whole_words, &word, sizeof word);
  all_bytes |= word;

  entries->names.length += length + 1;
  type &= 15;
  entries->types |= 1u << type;
  *entry = (struct entry){
      .name_offset = offset,
      .name_size = length + 1,
      .type = type,
      .flags = all_bytes & 0x8080808080808080 ? ENTRY_NOT_ASCII : 0,
  };
  return 0;
}

int entries_attach(struct entries *entries, const void *bytes, size_t size) {
  char *copy = buffer_extend(&entries->names, size + NAME_PADDING);
  if (!copy) return ENOMEM;
  memcpy(copy, bytes, size);
  entries->names.length -= NAME_PADDING;
  return 0;
}

// Loads eight bytes of a name as a big-endian number. Bytes past the name's end are zero.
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

static void merge_sort(struct entry *items, size_t count, struct entry *scratch) {
  if (count <= MAX_INSERTION_SORT) {
    insertion_sort(items, count);
    return;
  }
  size_t half = count / 2;
  merge_sort(items, half, scratch);
  merge_sort(items + half, count - half, scratch);

  memcpy(scratch, items, half * sizeof *items);
  struct entry *left = scratch, *right = items + half, *out = items;
  while (left < scratch + half && right < items + count) {
    // Merge without an `if`: names arrive in random order, so a branch would often be mispredicted.
    bool take_right = right->sort_key < left->sort_key;
    *out++ = *(take_right ? right : left);
    right += take_right;
    left += !take_right;
  }
  memcpy(out, left, (size_t)(scratch + half - left) * sizeof *items);
}

// Distributes the items into buckets by the highest bits in which their keys differ, and sorts each
// bucket.
static void radix_sort(struct entry *items, size_t count, struct entry *scratch) {
  if (count <= MAX_MERGE_SORT) {
    merge_sort(items, count, scratch);
    return;
  }
  uint64_t differing = 0;
  for (size_t i = 1; i < count; i++) differing |= items[i].sort_key ^ items[0].sort_key;
  if (!differing) return;
  int shift = differing > 0xff ? 56 - __builtin_clzll(differing) : 0;

  // For each bucket, `bounds` first holds the size, then the start index, and finally the end
  // index.
  uint32_t bounds[256] = {0};
  for (size_t i = 0; i < count; i++) bounds[(uint8_t)(items[i].sort_key >> shift)]++;
  for (uint32_t bucket = 0, start = 0; bucket < 256; bucket++) {
    uint32_t size = bounds[bucket];
    bounds[bucket] = start;
    start += size;
  }
  for (size_t i = 0; i < count; i++) {
    scratch[bounds[(uint8_t)(items[i].sort_key >> shift)]++] = items[i];
  }
  memcpy(items, scratch, count * sizeof *items);

  for (uint32_t bucket = 0, start = 0; bucket < 256; start = bounds[bucket++]) {
    if (bounds[bucket] - start > 1) radix_sort(items + start, bounds[bucket] - start, scratch);
  }
}

// Sorts by eight bytes of each name at a time. Those bytes are copied into `sort_key`, so that a comparison
// never has to read a name.
static void sort_from(const struct entries *entries, struct entry *items, size_t count, size_t skipped,
                      struct entry *scratch) {
  for (size_t i = 0; i < count; i++) {
    if (skipped > 0) entries_prefetch(entries, &items[i]);
    items[i].sort_key = load_key(entries->names.data, &items[i], skipped);
  }
  radix_sort(items, count, scratch);

  for (size_t start = 0, end; start < count; start = end) {
    uint64_t key = items[start].sort_key;
    for (end = start + 1; end < count && items[end].sort_key == key;) end++;
    bool names_continue = key & 0xff;
    if (end - start > 1 && names_continue) {
      sort_from(entries, items + start, end - start, skipped + KEY_SIZE, scratch);
    }
  }
}

int entries_sort(struct entries *entries) {
  size_t size = entries->records.length;
  if (size == 0) return 0;
  struct entry on_stack[256];
  struct entry *scratch = size <= sizeof on_stack ? on_stack : malloc(size);
  if (!scratch) return ENOMEM;
  prefer_huge_pages(scratch, size);
  sort_from(entries, entries_array(entries), entries_count(entries), 0, scratch);
  if (scratch != on_stack) free(scratch);
  return 0;
}

bool entries_are_ascii(const struct entries *entries) {
  for (size_t i = 0; i < entries_count(entries); i++) {
    if (entries_array(entries)[i].flags & ENTRY_NOT_ASCII) return false;
  }
  return true;
}

static bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

static int lowered(char character) {
  return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

// Moves past the leading zeros of a number, and returns how many digits follow them.
static size_t skip_zeros(const char **text) {
  while (**text == '0') ++*text;
  size_t length = 0;
  while (is_digit((*text)[length])) length++;
  return length;
}

static int compare_naturally(const void *first, const void *second) {
  const char *first_name = ((const struct entry *)first)->name;
  const char *second_name = ((const struct entry *)second)->name;
  for (const char *a = first_name, *b = second_name; *a || *b;) {
    int order;
    if (is_digit(*a) && is_digit(*b)) {
      size_t a_length = skip_zeros(&a), b_length = skip_zeros(&b);
      order = a_length != b_length ? (int)a_length - (int)b_length : memcmp(a, b, a_length);
      a += a_length;
      b += b_length;
    } else {
      order = lowered(*a++) - lowered(*b++);
    }
    if (order) return order;
  }
  return strcmp(first_name, second_name);
}

void entries_sort_naturally(struct entries *entries) {
  struct entry *all = entries_array(entries);
  size_t count = entries_count(entries);
  for (size_t i = 0; i < count; i++) all[i].name = entries_name(entries, &all[i]);
  if (count > 1) qsort(all, count, sizeof *all, compare_naturally);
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
