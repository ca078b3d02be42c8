// The native engine's entry point, and the only file that knows Node-API.
//
//   addon.c      the functions that src/native/addon.ts declares
//   session.c    instructions from JavaScript become jobs, and jobs give replies
//   pool.c       threads, their queue of jobs, and when to wake JavaScript
//   subtree.c    the job of reading many directories, and packing them in tree order
//   listing.c    reading one of those directories
//   stops.c      stop conditions: whether to leave a directory as a hole
//   request.c    the job of a stat, a readlink or a read of each of some names
//   directory.c  opening relative to the parent, within a budget of descriptors
//   dirstream.c  getdents64 or readdir
//   entries.c    gathering and sorting names
//   metadata.c   stat
//   reply.c      writing the blocks and responses that JavaScript reads
//   paths.c      writing the paths of a block's entries, for the printer
//   command.c    starting other programs; independent of the rest
//   accounts.c   looking up users and groups; independent too
//   job.h        the interface between the pool and the two kinds of job
//   buffer.h     a growable buffer
//   macos.h      what only macOS needs
//   old-glibc.h  lets a prebuilt addon load on glibc 2.17
//
// The addon never decides what is listed or reported, and it enters only directories that
// JavaScript would enter too. src/scan/README.md defines block, hole, slot and the other terms.
#define NAPI_VERSION 8
#include <errno.h>
#include <node_api.h>
#include <unistd.h>

#include "accounts.h"
#include "command.h"
#include "macos.h"
#include "paths.h"
#include "session.h"

// Lives until both the JavaScript object and the notifier have been finalized.
struct binding {
  struct session session;
  napi_threadsafe_function notifier;
  napi_deferred waiter;
  int owners;
};

static napi_value fail(napi_env env, int error) {
  napi_throw_error(env, NULL, error == EAGAIN ? "cannot start a thread" : strerror(error));
  return NULL;
}

static void notify(void *context) {
  struct binding *binding = context;
  napi_call_threadsafe_function(binding->notifier, NULL, napi_tsfn_nonblocking);
}

static void resolve_waiter(napi_env env, struct binding *binding) {
  if (!binding->waiter) return;
  napi_value undefined;
  napi_get_undefined(env, &undefined);
  napi_resolve_deferred(env, binding->waiter, undefined);
  binding->waiter = NULL;
  // Only a scan that somebody awaits keeps the process alive.
  if (binding->notifier) napi_unref_threadsafe_function(env, binding->notifier);
}

static void on_notified(napi_env env, napi_value function, void *context, void *data) {
  (void)function, (void)data;
  if (env) resolve_waiter(env, context);
}

static void shut_down(struct binding *binding) {
  session_close(&binding->session);
  if (binding->notifier) napi_release_threadsafe_function(binding->notifier, napi_tsfn_abort);
  binding->notifier = NULL;
}

// Also runs when a worker thread is terminated in the middle of a scan.
static void finalize_notifier(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  struct binding *binding = data;
  session_close(&binding->session);
  binding->notifier = NULL;
  if (--binding->owners == 0) free(binding);
}

static void finalize_binding(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  struct binding *binding = data;
  shut_down(binding);
  if (--binding->owners == 0) free(binding);
}

static bool create_notifier(napi_env env, struct binding *binding) {
  napi_value name;
  if (napi_create_string_utf8(env, "tsfind", NAPI_AUTO_LENGTH, &name) != napi_ok ||
      napi_create_threadsafe_function(env, NULL, NULL, name, 0, 1, binding, finalize_notifier,
                                      binding, on_notified, &binding->notifier) != napi_ok) {
    return false;
  }
  binding->owners++;
  return napi_unref_threadsafe_function(env, binding->notifier) == napi_ok;
}

// Reads a call whose first argument is a pool. Throws and returns NULL unless that pool is open.
static struct binding *read_call(napi_env env, napi_callback_info info, size_t count,
                                 napi_value *arguments) {
  void *data = NULL;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
  napi_get_value_external(env, arguments[0], &data);
  struct binding *binding = data;
  if (binding && binding->session.pool) return binding;
  fail(env, EBADF);
  return NULL;
}

static void *typed_array(napi_env env, napi_value value, size_t *length) {
  void *data = NULL;
  napi_get_typedarray_info(env, value, NULL, length, &data, NULL, NULL);
  return data;
}

static uint32_t whole_number(napi_env env, napi_value value) {
  uint32_t number = 0;
  napi_get_value_uint32(env, value, &number);
  return number;
}

static bool boolean(napi_env env, napi_value value) {
  bool result = false;
  napi_get_value_bool(env, value, &result);
  return result;
}

// Returns a copy for the caller to free, or NULL when memory has run out.
static char *latin1_text(napi_env env, napi_value value) {
  size_t length = 0;
  napi_get_value_string_latin1(env, value, NULL, 0, &length);
  char *text = malloc(length + 1);
  if (text) napi_get_value_string_latin1(env, value, text, length + 1, NULL);
  return text;
}

static napi_value js_create(napi_env env, napi_callback_info info) {
  size_t count = 4;
  napi_value arguments[4], result;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);

  struct binding *binding = calloc(1, sizeof *binding);
  if (!binding) return fail(env, ENOMEM);
  binding->owners = 1;
  if (session_open(&binding->session, notify, binding) != 0 ||
      napi_create_external(env, binding, finalize_binding, NULL, &result) != napi_ok) {
    finalize_binding(env, binding, NULL);
    return fail(env, ENOMEM);
  }
  struct scan *scan = pool_scan(binding->session.pool);
  scan->sorted = boolean(env, arguments[0]);
  scan->whole_directories = boolean(env, arguments[1]);
  scan->stat_types = whole_number(env, arguments[2]);
  scan->fields = whole_number(env, arguments[3]);
  return result;
}

static napi_value js_submit(napi_env env, napi_callback_info info) {
  napi_value arguments[6];
  struct binding *binding = read_call(env, info, 6, arguments);
  if (!binding) return NULL;

  const int32_t *words = typed_array(env, arguments[1], NULL);
  size_t instructions_end = whole_number(env, arguments[2]);
  char *text = latin1_text(env, arguments[4]);
  const struct submission submission = {
      .instructions = words,
      .instructions_end = words + instructions_end,
      .slots = words + instructions_end,
      .slot_count = whole_number(env, arguments[3]),
      .text = text,
      .workers = whole_number(env, arguments[5]),
  };
  int error = text ? session_submit(&binding->session, &submission) : ENOMEM;
  free(text);
  return error ? fail(env, error) : NULL;
}

static napi_value js_collect(napi_env env, napi_callback_info info) {
  napi_value pool, result = NULL;
  struct binding *binding = read_call(env, info, 1, &pool);
  if (!binding) return NULL;

  int error = session_collect(&binding->session);
  if (error) return fail(env, error);
  const struct buffer *replies = &binding->session.replies;
  napi_create_buffer_copy(env, replies->length, replies->data, NULL, &result);
  return result;
}

static napi_value js_wait(napi_env env, napi_callback_info info) {
  napi_value arguments[2], result = NULL;
  struct binding *binding = read_call(env, info, 2, arguments);
  if (!binding) return NULL;
  napi_get_boolean(env, pool_wait(binding->session.pool, whole_number(env, arguments[1])), &result);
  return result;
}

static napi_value js_ready(napi_env env, napi_callback_info info) {
  napi_value arguments[2], promise;
  struct binding *binding = read_call(env, info, 2, arguments);
  if (!binding) return NULL;
  if (!binding->notifier && !create_notifier(env, binding)) return fail(env, ENOMEM);
  if (pool_arm(binding->session.pool, boolean(env, arguments[1]))) return NULL;
  if (napi_create_promise(env, &binding->waiter, &promise) != napi_ok) return fail(env, ENOMEM);
  napi_ref_threadsafe_function(env, binding->notifier);
  return promise;
}

static napi_value js_make_eager(napi_env env, napi_callback_info info) {
  napi_value pool;
  struct binding *binding = read_call(env, info, 1, &pool);
  if (binding && binding->waiter && pool_arm(binding->session.pool, true)) {
    resolve_waiter(env, binding);
  }
  return NULL;
}

static napi_value js_skip_stalled(napi_env env, napi_callback_info info) {
  napi_value pool;
  struct binding *binding = read_call(env, info, 1, &pool);
  if (!binding) return NULL;
  pool_skip_stalled(binding->session.pool);
  resolve_waiter(env, binding);
  return NULL;
}

static napi_value js_close(napi_env env, napi_callback_info info) {
  napi_value pool;
  struct binding *binding = read_call(env, info, 1, &pool);
  if (!binding) return NULL;
  resolve_waiter(env, binding);
  shut_down(binding);
  return NULL;
}

static napi_value js_write_paths(napi_env env, napi_callback_info info) {
  size_t count = 6, output_size = 0;
  napi_value arguments[6];
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
  char *output = typed_array(env, arguments[5], &output_size);
  paths_write(typed_array(env, arguments[0], NULL), typed_array(env, arguments[1], NULL),
              typed_array(env, arguments[2], NULL), whole_number(env, arguments[3]),
              typed_array(env, arguments[4], NULL), output, output_size);
  return NULL;
}

static napi_value js_start(napi_env env, napi_callback_info info) {
  size_t count = 3, size = 0;
  napi_value arguments[3], result = NULL;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
  char *words = typed_array(env, arguments[0], &size);
  bool shares_input = boolean(env, arguments[1]), shares_output = boolean(env, arguments[2]);

  struct child child;
  int error = command_start(words, size, shares_input, shares_output, &child);
  const int numbers[] = {error ? -error : child.pid, child.output, child.errors};
  napi_create_array(env, &result);
  for (uint32_t i = 0; i < 3; i++) {
    napi_value number = NULL;
    napi_create_int32(env, numbers[i], &number);
    napi_set_element(env, result, i, number);
  }
  return result;
}

static napi_value js_reap(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument, result = NULL;
  int pid = 0, status;
  napi_get_cb_info(env, info, &count, &argument, NULL, NULL);
  napi_get_value_int32(env, argument, &pid);
  if (pid > 0 && command_reap(pid, &status)) napi_create_int32(env, status, &result);
  return result;
}

static napi_value js_reader_has_left(napi_env env, napi_callback_info info) {
  (void)info;
  napi_value result = NULL;
  napi_get_boolean(env, command_reader_has_left(STDOUT_FILENO), &result);
  return result;
}

static napi_value js_keep_on_exec(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument;
  napi_get_cb_info(env, info, &count, &argument, NULL, NULL);
  command_keep_on_exec(whole_number(env, argument));
  return NULL;
}

static napi_value js_find_account(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value arguments[2], result = NULL;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
  uint32_t id = 0;
  bool is_id = napi_get_value_uint32(env, arguments[1], &id) == napi_ok;
  char *name = is_id ? NULL : latin1_text(env, arguments[1]);
  if (!is_id && !name) return fail(env, ENOMEM);

  struct buffer account = {0};
  if (accounts_find(boolean(env, arguments[0]), name, id, &account)) {
    napi_create_string_latin1(env, account.data, account.length, &result);
  }
  free(account.data);
  free(name);
  return result;
}

NAPI_MODULE_INIT() {
  keep_addon_loaded();
  const napi_property_descriptor functions[] = {
      {.utf8name = "create", .method = js_create},
      {.utf8name = "submit", .method = js_submit},
      {.utf8name = "collect", .method = js_collect},
      {.utf8name = "wait", .method = js_wait},
      {.utf8name = "ready", .method = js_ready},
      {.utf8name = "makeEager", .method = js_make_eager},
      {.utf8name = "skipStalled", .method = js_skip_stalled},
      {.utf8name = "close", .method = js_close},
      {.utf8name = "writePaths", .method = js_write_paths},
      {.utf8name = "start", .method = js_start},
      {.utf8name = "reap", .method = js_reap},
      {.utf8name = "readerHasLeft", .method = js_reader_has_left},
      {.utf8name = "keepOnExec", .method = js_keep_on_exec},
      {.utf8name = "findAccount", .method = js_find_account},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
