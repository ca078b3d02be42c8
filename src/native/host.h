// The interface between the addon and the program that loads it, such as Node.
#pragma once

#define NAPI_VERSION 8
#include <node_api.h>
#include <stdbool.h>

// Must be called first. Returns false if the addon cannot work in this program.
bool host_prepare(void);

// Exports the functions that start commands and look up accounts. On Windows it exports nothing, since Node
// does that work.
void host_define_functions(napi_env env, napi_value exports);

const char *host_describe_error(int error);
