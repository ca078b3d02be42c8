// Helpers that convert JavaScript arguments to C values, and throw C errors as JavaScript errors.
#pragma once

#include <stdlib.h>
#include <string.h>

#include "host.h"
#include "system.h"

static inline napi_value fail(napi_env env, int error) {
  napi_throw_error(env, NULL, error == EAGAIN ? "cannot start a thread" : host_describe_error(error));
  return NULL;
}

static inline void *typed_array(napi_env env, napi_value value, size_t *length) {
  void *data = NULL;
  napi_get_typedarray_info(env, value, NULL, length, &data, NULL, NULL);
  return data;
}

static inline uint32_t whole_number(napi_env env, napi_value value) {
  uint32_t number = 0;
  napi_get_value_uint32(env, value, &number);
  return number;
}

static inline bool boolean(napi_env env, napi_value value) {
  bool result = false;
  napi_get_value_bool(env, value, &result);
  return result;
}

// Copies a JavaScript string as Latin-1. The caller frees the copy. Returns NULL when memory has
// run out.
static inline char *latin1_text(napi_env env, napi_value value) {
  size_t length = 0;
  napi_get_value_string_latin1(env, value, NULL, 0, &length);
  char *text = malloc(length + 1);
  if (text) napi_get_value_string_latin1(env, value, text, length + 1, NULL);
  return text;
}
