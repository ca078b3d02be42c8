// The addon's functions that have nothing to do with a scan: commands and accounts.
#pragma once

#include "values.h"

void host_define_functions(napi_env env, napi_value exports);
