// Users and groups, from the system's own lookup.
#pragma once

#include <stdint.h>

#include "../buffer.h"

// Looks an account up by `name`, or by `id` if `name` is NULL. Appends the account's name, id and home
// directory, separated by NULs. Returns whether the account exists.
bool accounts_find(bool is_group, const char *name, uint32_t id, struct buffer *result);
