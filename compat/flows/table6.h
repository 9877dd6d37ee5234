#pragma once

#include "scgen/flows/design/table6.h"
