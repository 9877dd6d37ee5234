#pragma once

#include "scgen/flows/design/input_scaling.h"
