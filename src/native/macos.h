// What only macOS needs. Elsewhere these do nothing.
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

#ifdef __APPLE__

#include <dlfcn.h>

// Node unloads an addon with the worker thread that loaded it, while one of our threads may still
// hang in a read. Apple's linker has no `-z nodelete`, so this takes a reference and never drops it.
static inline void keep_addon_loaded(void) {
  static const char inside_addon = 0;
  Dl_info addon;
  if (dladdr(&inside_addon, &addon)) dlopen(addon.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

// Whether the contents are still with iCloud or another provider, so that a read must download them.
static inline bool is_dataless(const struct stat *status) {
  return status->st_flags & SF_DATALESS;
}

#else

static inline void keep_addon_loaded(void) {}

static inline bool is_dataless(const struct stat *status) {
  (void)status;
  return false;
}

#endif
