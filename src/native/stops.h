// Decides whether the addon must leave a subdirectory unread, for example because of its name. The
// conditions for this are called "stops". src/model/stops.ts builds them and explains each kind.
#pragma once

#include "entries.h"

// The conditions under which the reader leaves a directory unread. Each condition is encoded as one
// byte for its kind, one byte for the length of its text, and then the text.
struct stops {
  const unsigned char *start, *end;
};

// Each function returns whether the reader must leave a directory unread. stops_match_name tests the
// directory's name. stops_match_from_outside uses stat calls, and does not open the directory.
// stops_match_contents tests the directory's entries.
bool stops_match_name(struct stops stops, const char *name, const struct entry *entry);
bool stops_match_from_outside(struct stops stops, int parent_fd, uint64_t device, const char *name);
bool stops_match_contents(struct stops stops, const struct entries *entries);
