// Starts and reaps commands.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

struct child {
  pid_t pid;
  int output, errors; // The non-blocking ends of its pipes, or -1 if it shares our streams.
};

// The words are the program's file and then its argv, each ended by a NUL. Input that is not shared
// is /dev/null. Returns 0 or an errno.
int command_start(char *words, size_t size, bool shares_input, bool shares_output, struct child *child);

// Lets commands inherit the descriptor.
void command_keep_on_exec(int fd);

// Whether the descriptor is a pipe that nobody reads any more.
bool command_reader_has_left(int fd);

// Whether the child has ended. The status is its exit code, or the negated number of a signal.
bool command_reap(pid_t pid, int *status);
