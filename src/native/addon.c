// The native engine's entry point. Only this file, values.h and the two host.c use Node-API.
//
//   addon.c      the functions for scans that src/native/addon.ts declares
//   values.h     converting their arguments
//   session.c    turning instructions from JavaScript into jobs, and jobs into replies
//   client.c     one scan's queue of jobs, and when to wake JavaScript
//   pool.c       the threads that all scans share, and their turns
//   job.h        the interface between the pool and the two kinds of job
//   subtree.c    the job of reading many directories
//   cursor.c     packing those directories into blocks, in tree order
//   nodes.c      the tree of directories that subtree.c and cursor.c share
//   listing.c    reading one of those directories
//   stops.c      stop conditions: whether to leave a directory as a hole
//   request.c    the job of one operation, such as a stat or an unlink, on each of some names
//   contents.c   reading a regular file, for a request
//   directory.c  opening relative to the parent, within a budget of descriptors
//   entries.c    gathering and sorting names
//   metadata.c   turning the result of a stat into a row of numbers
//   reply.c      writing the blocks and responses that JavaScript reads
//   paths.c      writing the paths of a block's entries, for the printer
//   buffer.h     a growable buffer
//
// System calls are made only in unix/ and windows/, which implement these headers:
//
//   files.h      open, stat, read, remove and rename
//   dirstream.h  reading a directory
//   threads.h    threads, locks and a clock
//   host.h       loading the addon; on Unix also commands and accounts
//
// The addon never decides what is listed or reported, and it enters only directories that
// JavaScript would enter too. src/scan/README.md defines block, hole, slot and the other terms.
#include "paths.h"
#include "session.h"
#include "values.h"

// Ties a scan's session to its JavaScript object. Freed only after both that object and `notifier`
// have been finalized.
struct binding {
  struct session session;
  napi_threadsafe_function notifier;
  napi_deferred waiter;
  int owners;
};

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
  // Nobody awaits the scan now, so its notifier must no longer keep the process alive.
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

// This finalizer also runs when a worker thread is terminated in the middle of a scan.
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

// Reads the arguments of a call from JavaScript, the first of which is a session. Throws and
// returns NULL if the session is closed.
static struct binding *read_call(napi_env env, napi_callback_info info, size_t count,
                                 napi_value *arguments) {
  void *data = NULL;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
  napi_get_value_external(env, arguments[0], &data);
  struct binding *binding = data;
  if (binding && binding->session.client) return binding;
  fail(env, EBADF);
  return NULL;
}

static napi_value js_create(napi_env env, napi_callback_info info) {
  size_t count = 7;
  napi_value arguments[7], result;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);

  struct binding *binding = calloc(1, sizeof *binding);
  if (!binding) return fail(env, ENOMEM);
  binding->owners = 1;
  if (session_open(&binding->session, notify, binding) != 0 ||
      napi_create_external(env, binding, finalize_binding, NULL, &result) != napi_ok) {
    finalize_binding(env, binding, NULL);
    return fail(env, ENOMEM);
  }
  struct scan *scan = client_scan(binding->session.client);
  scan->sorted = boolean(env, arguments[0]);
  scan->whole_directories = boolean(env, arguments[1]);
  scan->stat_types = whole_number(env, arguments[2]);
  scan->fields = whole_number(env, arguments[3]);
  scan->natural = boolean(env, arguments[4]);
  scan->children_first = boolean(env, arguments[5]);
  scan->exact_metadata = boolean(env, arguments[6]);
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

static napi_value js_add_directory(napi_env env, napi_callback_info info) {
  napi_value arguments[8], result = NULL;
  struct binding *binding = read_call(env, info, 8, arguments);
  if (!binding) return NULL;

  double device = 0;
  napi_get_value_double(env, arguments[5], &device);
  char *name = latin1_text(env, arguments[2]);
  const struct known_directory known = {
      .parent = (int32_t)whole_number(env, arguments[1]),
      .name = name,
      .follow = boolean(env, arguments[3]),
      .must_be_same = boolean(env, arguments[4]),
      .device = (uint64_t)(int64_t)device,
      .inode = (uint64_t)whole_number(env, arguments[6]) << 32 | whole_number(env, arguments[7]),
  };
  int32_t handle = name ? session_add_directory(&binding->session, &known) : -1;
  free(name);
  if (handle < 0) return fail(env, ENOMEM);
  napi_create_int32(env, handle, &result);
  return result;
}

static napi_value js_collect(napi_env env, napi_callback_info info) {
  napi_value session, result = NULL;
  struct binding *binding = read_call(env, info, 1, &session);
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
  napi_get_boolean(env, client_wait(binding->session.client, whole_number(env, arguments[1])), &result);
  return result;
}

static napi_value js_ready(napi_env env, napi_callback_info info) {
  napi_value arguments[2], promise;
  struct binding *binding = read_call(env, info, 2, arguments);
  if (!binding) return NULL;
  if (!binding->notifier && !create_notifier(env, binding)) return fail(env, ENOMEM);
  if (client_arm(binding->session.client, boolean(env, arguments[1]))) return NULL;
  if (napi_create_promise(env, &binding->waiter, &promise) != napi_ok) return fail(env, ENOMEM);
  napi_ref_threadsafe_function(env, binding->notifier);
  return promise;
}

static napi_value js_make_eager(napi_env env, napi_callback_info info) {
  napi_value session;
  struct binding *binding = read_call(env, info, 1, &session);
  if (binding && binding->waiter && client_arm(binding->session.client, true)) {
    resolve_waiter(env, binding);
  }
  return NULL;
}

static napi_value js_skip_stalled(napi_env env, napi_callback_info info) {
  napi_value session, result = NULL;
  struct binding *binding = read_call(env, info, 1, &session);
  if (!binding) return NULL;
  napi_get_boolean(env, client_skip_stalled(binding->session.client), &result);
  resolve_waiter(env, binding);
  return result;
}

static napi_value js_close(napi_env env, napi_callback_info info) {
  napi_value session;
  struct binding *binding = read_call(env, info, 1, &session);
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

NAPI_MODULE_INIT() {
  if (!host_prepare()) return NULL;
  const napi_property_descriptor functions[] = {
      {.utf8name = "create", .method = js_create},
      {.utf8name = "submit", .method = js_submit},
      {.utf8name = "addDirectory", .method = js_add_directory},
      {.utf8name = "collect", .method = js_collect},
      {.utf8name = "wait", .method = js_wait},
      {.utf8name = "ready", .method = js_ready},
      {.utf8name = "makeEager", .method = js_make_eager},
      {.utf8name = "skipStalled", .method = js_skip_stalled},
      {.utf8name = "close", .method = js_close},
      {.utf8name = "writePaths", .method = js_write_paths},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  host_define_functions(env, exports);
  return exports;
}
