// Starts and reaps commands.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

// Must match `OUTPUTS` in src/exec/launcher.ts.
enum output { OUTPUT_SHARED, OUTPUT_CAPTURED, OUTPUT_DISCARDED };

struct command {
  char *words; // The program's file and then its argv, each ended by a NUL.
  size_t size;
  const char *directory; // Where the command runs. Empty for the working directory.
  bool shares_input;     // If false, the command's input is /dev/null.
  enum output output;
};

struct child {
  pid_t pid;
  int output, errors; // The non-blocking ends of the child's pipes, or -1 if output is not captured.
};

// Returns 0 or an errno. The errno is ENOSYS if the C library cannot start a command in another directory.
int command_start(const struct command *command, struct child *child);

// Lets commands inherit the descriptor.
void command_keep_on_exec(int fd);

// Whether the descriptor is a pipe that nobody reads any more.
bool command_reader_has_left(int fd);

// Returns whether the child has ended. If so, `status` is the exit code, or the negated number of a signal.
bool command_reap(pid_t pid, int *status);
