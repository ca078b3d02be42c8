// Included before every source file of a prebuilt addon, so that the addon needs no symbol newer
// than glibc 2.17.
#pragma once

#ifdef __x86_64__
#define FIRST_VERSION "GLIBC_2.2.5"
#else
#define FIRST_VERSION "GLIBC_2.17"
#endif

// Newer glibc moved the functions below into libc and gave each a new symbol version. Link to the
// old symbol versions, which run the same code.
#define USE_FIRST_VERSION(name) __asm__(".symver " #name "," #name "@" FIRST_VERSION)
USE_FIRST_VERSION(pthread_create);
USE_FIRST_VERSION(pthread_attr_setstacksize);
USE_FIRST_VERSION(pthread_sigmask);
USE_FIRST_VERSION(dlsym);

// On a 64-bit system, _FILE_OFFSET_BITS only selects newer symbols for the same functions.
#undef _FILE_OFFSET_BITS
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

// glibc before 2.33 does not export fstat and fstatat, so make the system calls directly. This is
// safe on x86-64 and arm64, where the kernel's struct stat is the same as glibc's.
#define fstatat(fd, name, status, flags) syscall(SYS_newfstatat, fd, name, status, flags)
#define fstat(fd, status) syscall(SYS_fstat, fd, status)
