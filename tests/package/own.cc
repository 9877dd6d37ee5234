#include <scgen/scgen.h>

#include "netlist/module.h"
#include "support/parameters.h"

static_assert(kOwnParameter + kOwnModule == 3);

#if __has_include("report/report.h") || __has_include("flows/accuracy.h")
#error "scgen::scgen has put paths without scgen/ on the include path"
#endif
