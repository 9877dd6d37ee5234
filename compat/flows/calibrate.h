#pragma once

#include "scgen/flows/design/calibrate.h"
