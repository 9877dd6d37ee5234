#pragma once

#include "scgen/flows/design/design_file.h"
