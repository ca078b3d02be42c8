// Starts commands. Node's own spawn cannot pass bytes that are not UTF-8, and forks the whole heap.
#include "command.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static char **split_words(char *words, size_t size) {
  size_t count = 0;
  for (size_t i = 0; i < size; i++) count += words[i] == '\0';
  char **argv = calloc(count + 1, sizeof *argv);
  for (size_t i = 0; argv && i < count; i++, words += strlen(words) + 1) argv[i] = words;
  return argv;
}

static int open_pipe(int *read_end, int *write_end) {
  int ends[2];
#ifdef __APPLE__
  // Only this thread starts commands, so no command can inherit the pipe before it is marked close-on-exec.
  if (pipe(ends) != 0) return errno;
  for (int i = 0; i < 2; i++) fcntl(ends[i], F_SETFD, FD_CLOEXEC);
#else
  if (pipe2(ends, O_CLOEXEC) != 0) return errno;
#endif
  *read_end = ends[0];
  *write_end = ends[1];
  fcntl(*read_end, F_SETFL, O_NONBLOCK);
  return 0;
}

// Opens the descriptor that becomes one of the child's standard streams. Node marks its own streams
// close-on-exec, so even a shared stream must be duplicated.
static int open_stream(const struct command *command, int stream, int *parent_end, int *child_end) {
  bool is_input = stream == STDIN_FILENO;
  if (!is_input && command->output == OUTPUT_CAPTURED) return open_pipe(parent_end, child_end);
  bool is_null = is_input ? !command->shares_input
                          : stream == STDOUT_FILENO && command->output == OUTPUT_DISCARDED;
  *child_end = is_null ? open("/dev/null", (is_input ? O_RDONLY : O_WRONLY) | O_CLOEXEC)
                       : fcntl(stream, F_DUPFD_CLOEXEC, 3);
  return *child_end < 0 ? errno : 0;
}

// The longest part of a path that is passed to one chdir. It is below PATH_MAX on every system.
enum { MAX_PIECE = 1000 };

// posix_spawn_file_actions_addchdir_np is looked up at run time, since glibc before 2.29 lacks it.
static int add_chdir(posix_spawn_file_actions_t *actions, const char *directory) {
  int (*add)(posix_spawn_file_actions_t *, const char *);
  *(void **)&add = dlsym(RTLD_DEFAULT, "posix_spawn_file_actions_addchdir_np");
  if (!add) return ENOSYS;
  // A path that is too long for one call is entered in pieces, which end at a slash.
  char piece[MAX_PIECE + 1];
  while (strlen(directory) > MAX_PIECE) {
    size_t length = MAX_PIECE;
    while (length > 0 && directory[length - 1] != '/') length--;
    if (length == 0) return ENAMETOOLONG;
    memcpy(piece, directory, length);
    piece[length] = '\0';
    int error = add(actions, piece);
    if (error) return error;
    for (directory += length; *directory == '/';) directory++;
  }
  return *directory ? add(actions, directory) : 0;
}

// Node ignores SIGPIPE and SIGXFSZ, and a child would ignore them too unless they are reset.
static sigset_t signals_to_reset(void) {
  sigset_t set;
#ifdef __GLIBC__
  // Start with a set of only glibc's private signals. sigaddset refuses those signals, so set every
  // bit with memset, and then remove the ordinary signals. On macOS, the same trick would leave an
  // invalid bit set.
  memset(&set, 0xff, sizeof set);
  for (int signal = 1; signal < NSIG; signal++) sigdelset(&set, signal);
#else
  sigemptyset(&set);
#endif
  sigaddset(&set, SIGPIPE);
  sigaddset(&set, SIGXFSZ);
  return set;
}

static int start(pid_t *pid, char **argv, const char *directory, const int streams[3]) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  int error = posix_spawn_file_actions_init(&actions);
  if (error) return error;
  if (*directory) error = add_chdir(&actions, directory);
  for (int i = 0; i < 3 && !error; i++) {
    error = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
  }

  if (!error && !(error = posix_spawnattr_init(&attributes))) {
    sigset_t to_reset = signals_to_reset();
    posix_spawnattr_setsigdefault(&attributes, &to_reset);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    error = posix_spawnp(pid, argv[0], &actions, &attributes, argv + 1, environ);
    posix_spawnattr_destroy(&attributes);
  }
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

int command_start(const struct command *command, struct child *child) {
  int parent_ends[3] = {-1, -1, -1}, child_ends[3] = {-1, -1, -1};
  char **argv = split_words(command->words, command->size);
  int error = !argv ? ENOMEM : !argv[0] || !argv[1] ? EINVAL : 0;
  for (int i = 0; i < 3 && !error; i++) {
    error = open_stream(command, i, &parent_ends[i], &child_ends[i]);
  }
  if (!error) error = start(&child->pid, argv, command->directory, child_ends);
  free(argv);

  for (int i = 0; i < 3; i++) {
    if (child_ends[i] >= 0) close(child_ends[i]);
    if (parent_ends[i] >= 0 && error) close(parent_ends[i]);
  }
  child->output = parent_ends[STDOUT_FILENO];
  child->errors = parent_ends[STDERR_FILENO];
  return error;
}

void command_keep_on_exec(int fd) {
  fcntl(fd, F_SETFD, 0);
}

bool command_reader_has_left(int fd) {
  struct pollfd watched = {.fd = fd, .events = POLLOUT};
  return poll(&watched, 1, 0) > 0 && (watched.revents & (POLLERR | POLLHUP));
}

bool command_reap(pid_t pid, int *status) {
  int raw;
  pid_t ended = waitpid(pid, &raw, WNOHANG);
  if (ended == 0) return false;
  *status = ended < 0 ? EXIT_FAILURE : WIFEXITED(raw) ? WEXITSTATUS(raw) : -WTERMSIG(raw);
  return true;
}
