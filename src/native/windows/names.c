// Converts names between UTF-16 and WTF-8. The system's own conversion would replace unpaired surrogates.
#include "nt.h"

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_MASK = 0xfc00, FIRST_PAIRED = 0x10000 };

size_t names_to_bytes(const WCHAR *units, size_t count, char *bytes) {
  char *end = bytes;
  for (size_t i = 0; i < count; i++) {
    uint32_t code = units[i];
    if (code < 0x80) {
      *end++ = (char)code;
      continue;
    }
    if ((code & SURROGATE_MASK) == HIGH_SURROGATE && i + 1 < count &&
        (units[i + 1] & SURROGATE_MASK) == LOW_SURROGATE) {
      code = FIRST_PAIRED + ((code - HIGH_SURROGATE) << 10) + (units[++i] - LOW_SURROGATE);
    }
    static const uint8_t LEAD_BITS[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned following = code < 0x800 ? 1 : code < FIRST_PAIRED ? 2 : 3;
    *end++ = (char)(LEAD_BITS[following] | code >> 6 * following);
    while (following-- > 0) *end++ = (char)(0x80 | (code >> 6 * following & 0x3f));
  }
  return end - bytes;
}

// Decodes one character and moves past it. Returns -1 for bytes that are not WTF-8.
static int32_t take_character(const uint8_t **bytes) {
  static const uint32_t SMALLEST[] = {0, 0x80, 0x800, FIRST_PAIRED};
  uint32_t code = *(*bytes)++;
  if (code < 0x80) return code;
  if (code < 0xc0 || code > 0xf4) return -1;
  unsigned following = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
  code &= 0x3f >> following;
  for (unsigned i = 0; i < following; i++) {
    if ((**bytes & 0xc0) != 0x80) return -1;
    code = code << 6 | (*(*bytes)++ & 0x3f);
  }
  return code < SMALLEST[following] || code > 0x10ffff ? -1 : (int32_t)code;
}

int names_to_nt_path(const char *path, WCHAR *units) {
  // NT has no entry ".". An empty name opens the directory itself.
  if (strcmp(path, ".") == 0) return 0;
  int count = 0;
  for (const uint8_t *next = (const uint8_t *)path; *next;) {
    int32_t code = take_character(&next);
    if (code < 0) return -ENOENT;
    if (count + 2 > MAX_PATH_UNITS) return -ENAMETOOLONG;
    if (code >= FIRST_PAIRED) {
      units[count++] = HIGH_SURROGATE + ((code - FIRST_PAIRED) >> 10);
      code = LOW_SURROGATE + (code & 0x3ff);
    }
    units[count++] = code == '/' ? '\\' : code;
  }
  if (count == 0) return -ENOENT;
  if (!names_is_absolute(path)) return count;
  // NT spells Win32's prefixes `\\?\` and `\\.\` as `\??\`.
  if (count < 4 || units[1] != '\\' || (units[2] != '?' && units[2] != '.')) return -ENOENT;
  units[1] = units[2] = '?';
  return count;
}
