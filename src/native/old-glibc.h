// Put before every source of a prebuilt addon, so that it asks for nothing that glibc 2.17 lacks.
#pragma once

#ifdef __x86_64__
#define FIRST_VERSION "GLIBC_2.2.5"
#else
#define FIRST_VERSION "GLIBC_2.17"
#endif

// Newer glibc moved these out of libpthread, under a new version each. The old ones are the same code.
#define AS_AT_FIRST(name) __asm__(".symver " #name "," #name "@" FIRST_VERSION)
AS_AT_FIRST(pthread_create);
AS_AT_FIRST(pthread_attr_setstacksize);
AS_AT_FIRST(pthread_sigmask);

// On 64 bits this only picks newer names for the same functions.
#undef _FILE_OFFSET_BITS
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

// These were no functions before 2.33. On both architectures the kernel's struct is glibc's.
#define fstatat(fd, name, status, flags) syscall(SYS_newfstatat, fd, name, status, flags)
#define fstat(fd, status) syscall(SYS_fstat, fd, status)
