// Finds the functions of Node-API and libuv in the running program. An import table would name node.exe,
// and so would crash a program that has another name, such as tsfind.exe or an Electron app.
#include "../host.h"

#include "nt.h"

// Every Node-API or libuv function that the addon calls must be listed here, or linking the addon fails.
#define FOR_EACH_FUNCTION(apply)                                                                   \
  apply(napi_call_threadsafe_function) apply(napi_create_buffer_copy) apply(napi_create_external)  \
  apply(napi_create_int32) apply(napi_create_promise) apply(napi_create_string_utf8)               \
  apply(napi_create_threadsafe_function) apply(napi_define_properties) apply(napi_get_boolean)     \
  apply(napi_get_cb_info) apply(napi_get_typedarray_info) apply(napi_get_undefined)                \
  apply(napi_get_value_bool) apply(napi_get_value_double) apply(napi_get_value_external)           \
  apply(napi_get_value_string_latin1) apply(napi_get_value_uint32)                                 \
  apply(napi_ref_threadsafe_function) apply(napi_release_threadsafe_function)                      \
  apply(napi_resolve_deferred) apply(napi_throw_error) apply(napi_unref_threadsafe_function)       \
  apply(uv_strerror) apply(uv_translate_sys_error)

// The compiler calls a `dllimport` function through a pointer named __imp_NAME.
#define DEFINE_POINTER(name) FARPROC __imp_##name;
FOR_EACH_FUNCTION(DEFINE_POINTER)

__declspec(dllimport) const char *uv_strerror(int error);
__declspec(dllimport) int uv_translate_sys_error(int error);

bool host_prepare(void) {
  // Pin the addon in memory. Node would unload it when the Worker that loaded it ends, but one of
  // the addon's own threads may still be blocked in a read.
  static const WCHAR INSIDE_ADDON = 0;
  HMODULE addon, program = GetModuleHandleW(L"libnode.dll");
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     &INSIDE_ADDON, &addon);
  if (!program) program = GetModuleHandleW(NULL);
#define FIND_POINTER(name) (__imp_##name = GetProcAddress(program, #name)) &&
  return FOR_EACH_FUNCTION(FIND_POINTER) true;
}

void host_define_functions(napi_env env, napi_value exports) {
  (void)env, (void)exports;
}

const char *host_describe_error(int error) {
  return uv_strerror(-error);
}

int errno_of_win32(DWORD error) {
  return -uv_translate_sys_error((int)error);
}
