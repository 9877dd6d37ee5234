#pragma once

#include "scgen/flows/design/data.h"
