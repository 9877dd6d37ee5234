#pragma once

#include "scgen/flows/design/design.h"
