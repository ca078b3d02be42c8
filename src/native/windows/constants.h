// The Windows part of system.h.
#pragma once

// On Windows, a descriptor is a HANDLE stored as a positive 32-bit integer. When WORKING_DIRECTORY
// is passed as the parent descriptor, the name must be an absolute path that starts with `\\?\` or
// `\\.\`.
enum { WORKING_DIRECTORY = -100, SEPARATOR = '\\' };

// Entry types, with the numbers that they have on Unix.
enum { DT_UNKNOWN = 0, DT_CHR = 2, DT_DIR = 4, DT_REG = 8, DT_LNK = 10 };

// JavaScript expects Node's error numbers. On Windows those are libuv's, and not the C library's.
// libuv has no EDEADLK, so Node uses the C library's number for that error.
#undef EAGAIN
#undef EBADF
#undef EBUSY
#undef ECANCELED
#undef EEXIST
#undef EFBIG
#undef EINVAL
#undef EISDIR
#undef ELOOP
#undef EMFILE
#undef ENAMETOOLONG
#undef ENFILE
#undef ENOENT
#undef ENOMEM
#undef ENOSYS
#undef ENOTDIR
#undef EOVERFLOW
#undef EPERM
#undef EXDEV
enum {
  EAGAIN = 4088,
  EBADF = 4083,
  EBUSY = 4082,
  ECANCELED = 4081,
  EEXIST = 4075,
  EFBIG = 4036,
  EINVAL = 4071,
  EISDIR = 4068,
  ELOOP = 4067,
  EMFILE = 4066,
  ENAMETOOLONG = 4064,
  ENFILE = 4061,
  ENOENT = 4058,
  ENOMEM = 4057,
  ENOSYS = 4054,
  ENOTDIR = 4052,
  EOVERFLOW = 4026,
  EPERM = 4048,
  EXDEV = 4037,
  // Node has no ESTALE on Windows. For a directory that was replaced, use ENOTDIR, as tsfind does
  // when it runs without the addon.
  ESTALE = ENOTDIR,
};
