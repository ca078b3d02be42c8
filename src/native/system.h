// The constants that differ between systems. The functions of files.h, dirstream.h, threads.h and
// host.h are implemented once in unix/ and once in windows/. All other files are shared.
#pragma once

#include <errno.h>

#ifdef _WIN32

#include "windows/constants.h"

#else

#include <dirent.h>
#include <fcntl.h>

enum { WORKING_DIRECTORY = AT_FDCWD, SEPARATOR = '/' };

#endif
