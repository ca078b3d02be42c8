// Users and groups, from the system's own lookup.
#pragma once

#include <stdint.h>

#include "../buffer.h"

// Looks for `name`, or for `id` if that is NULL. Appends the account's name, id and home directory,
// with a NUL between them, and returns whether it found one.
bool accounts_find(bool is_group, const char *name, uint32_t id, struct buffer *result);
