// The symbols of glibc that Debian's libstdc++ needs and musl lacks. Bun's build for musl needs a
// libstdc++, and Debian has none for musl. See scripts/test-on-musl.
#include <locale.h>
#include <stdint.h>
#include <sys/random.h>
#include <time.h>

char __libc_single_threaded;
unsigned __cpu_model[4];

void __cpu_indicator_init(void) {}

uint32_t arc4random(void) {
  uint32_t number = 0;
  getrandom(&number, sizeof number, 0);
  return number;
}

size_t __strftime_l(char *text, size_t size, const char *format, const struct tm *time, locale_t locale) {
  return strftime_l(text, size, format, time, locale);
}

// Destructors of thread-local objects never run, which only leaks memory.
int __cxa_thread_atexit_impl(void (*destroy)(void *), void *object, void *library) {
  return 0;
}

// Only C++ exceptions need this lookup, and Bun throws none.
int _dl_find_object(void *address, void *result) {
  return -1;
}
