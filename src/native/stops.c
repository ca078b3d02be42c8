#include "stops.h"

#include <stdio.h>

#include "metadata.h"

enum { MAX_TEXT = UINT8_MAX };

enum stop_kind {
  STOP_WHOLE = 'w',
  STOP_PREFIX = 'p',
  STOP_SUFFIX = 's',
  STOP_ANYWHERE = 'a',
  STOP_NOT_ASCII = 'n',
  STOP_MARKER = 'm',
  STOP_OTHER_DEVICE = 'd',
  STOP_HOLDS_NAME = 'h',
  STOP_HOLDS_LINK = 'l',
  STOP_HOLDS_NOT_ASCII = 'u',
};

struct stop {
  enum stop_kind kind;
  size_t length;
  const char *text;
};

static bool take_next(struct stops *stops, struct stop *stop) {
  if (stops->start >= stops->end) return false;
  *stop = (struct stop){stops->start[0], stops->start[1], (const char *)stops->start + 2};
  stops->start += 2 + stop->length;
  return true;
}

static bool has_text_at(const char *name, struct stop stop) {
  size_t equal = 0;
  while (equal < stop.length && name[equal] == stop.text[equal]) equal++;
  return equal == stop.length;
}

static bool matches_name(struct stop stop, const char *name, size_t length) {
  if (stop.length > length) return false;
  switch (stop.kind) {
  case STOP_WHOLE: return stop.length == length && has_text_at(name, stop);
  case STOP_PREFIX: return has_text_at(name, stop);
  case STOP_SUFFIX: return has_text_at(name + length - stop.length, stop);
  case STOP_ANYWHERE:
    for (size_t start = 0; start + stop.length <= length; start++) {
      if (has_text_at(name + start, stop)) return true;
    }
    return false;
  default: return false;
  }
}

bool stops_match_name(struct stops stops, const char *name, const struct entry *entry) {
  if (stops.start == stops.end) return false;
  size_t length = entry->name_size - 1;
  char lowered[MAX_TEXT];
  if (length > sizeof lowered) return true;
  for (size_t i = 0; i < length; i++) {
    lowered[i] = name[i] >= 'A' && name[i] <= 'Z' ? name[i] - 'A' + 'a' : name[i];
  }
  for (struct stop stop; take_next(&stops, &stop);) {
    if (stop.kind == STOP_NOT_ASCII && (entry->flags & ENTRY_NOT_ASCII)) return true;
    if (matches_name(stop, lowered, length)) return true;
  }
  return false;
}

static bool may_hold_marker(int parent_fd, const char *name, struct stop marker) {
  char path[2 * MAX_TEXT + 2];
  int length = snprintf(path, sizeof path, "%s/%.*s", name, (int)marker.length, marker.text);
  if (length < 0 || (size_t)length >= sizeof path) return true;
  double error = 0;
  metadata_fetch(parent_fd, path, STAT_NO_FOLLOW, 1u << FIELD_ERROR, &error);
  return error != -ENOENT;
}

bool stops_match_from_outside(struct stops stops, int parent_fd, uint64_t device, const char *name) {
  for (struct stop stop; take_next(&stops, &stop);) {
    double error = 0;
    if (stop.kind == STOP_MARKER && may_hold_marker(parent_fd, name, stop)) return true;
    // Check the directory's device with a stat, because opening the directory could trigger an
    // automount.
    if (stop.kind == STOP_OTHER_DEVICE &&
        (!metadata_fetch_local(parent_fd, device, name, 1u << FIELD_ERROR, &error) || error)) {
      return true;
    }
  }
  return false;
}

static bool holds_name(const struct entries *entries, struct stop stop) {
  const struct entry *all = entries_array(entries);
  for (size_t i = 0; i < entries_count(entries); i++) {
    if (all[i].name_size == stop.length + 1 && has_text_at(entries_name(entries, &all[i]), stop)) {
      return true;
    }
  }
  return false;
}

bool stops_match_contents(struct stops stops, const struct entries *entries) {
  bool may_hold_link = entries->types & (1u << DT_LNK | 1u << DT_UNKNOWN);
  for (struct stop stop; take_next(&stops, &stop);) {
    if (stop.kind == STOP_HOLDS_LINK && may_hold_link) return true;
    if (stop.kind == STOP_HOLDS_NOT_ASCII && !entries_are_ascii(entries)) return true;
    if (stop.kind == STOP_HOLDS_NAME && holds_name(entries, stop)) return true;
  }
  return false;
}
