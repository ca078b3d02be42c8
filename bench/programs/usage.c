// Usage: usage PROGRAM [WORD...]
// Runs a program, then prints on stderr its peak memory in KiB and its first thread's share of its
// processor time. In tsfind the first thread is the one that runs JavaScript.
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds(struct timeval time) {
  return time.tv_sec + time.tv_usec / 1e6;
}

// Linux keeps this figure until the process has been reaped.
static double first_thread_seconds(pid_t child) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/schedstat", child);
  double nanoseconds = 0;
  FILE *file = fopen(path, "r");
  return file && fscanf(file, "%lf", &nanoseconds) == 1 ? nanoseconds / 1e9 : 0;
}

int main(int count, char **words) {
  pid_t child = count > 1 ? fork() : -1;
  if (child == 0) execvp(words[1], words + 1);
  siginfo_t info;
  if (child <= 0 || waitid(P_PID, child, &info, WEXITED | WNOWAIT) != 0) {
    perror("usage");
    return 127;
  }
  double first = first_thread_seconds(child);
  int status;
  struct rusage usage;
  wait4(child, &status, 0, &usage);
  fprintf(stderr, "%ld %f\n", usage.ru_maxrss, first / (seconds(usage.ru_utime) + seconds(usage.ru_stime)));
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
