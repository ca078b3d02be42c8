#include <dlfcn.h>
#include <unistd.h>

#include "../values.h"
#include "accounts.h"
#include "command.h"

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

bool host_prepare(void) {
#ifdef __GLIBC__
  // This call is here only to make a glibc build of the addon fail to load under musl, which lacks
  // the function.
  gnu_get_libc_version();
#endif
#ifdef __APPLE__
  // Pin the addon in memory. Node would unload it when the Worker that loaded it ends, but one of
  // the addon's own threads may still be blocked in a read. Apple's linker has no `-z nodelete`, so
  // the addon calls dlopen on its own file instead.
  static const char INSIDE_ADDON = 0;
  Dl_info addon;
  if (dladdr(&INSIDE_ADDON, &addon)) dlopen(addon.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
#endif
  return true;
}

const char *host_describe_error(int error) {
  return strerror(error);
}

static napi_value js_start(napi_env env, napi_callback_info info) {
  size_t count = 4;
  napi_value arguments[4], result = NULL;
  napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
  struct command command = {
      .directory = typed_array(env, arguments[1], NULL),
      .shares_input = boolean(env, arguments[2]),
      .output = whole_number(env, arguments[3]),
  };
  command.words = typed_array(env, arguments[0], &command.size);

  struct child child;
  int error = command_start(&command, &child);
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

void host_define_functions(napi_env env, napi_value exports) {
  const napi_property_descriptor functions[] = {
      {.utf8name = "start", .method = js_start},
      {.utf8name = "reap", .method = js_reap},
      {.utf8name = "readerHasLeft", .method = js_reader_has_left},
      {.utf8name = "keepOnExec", .method = js_keep_on_exec},
      {.utf8name = "findAccount", .method = js_find_account},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
}
