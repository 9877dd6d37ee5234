#pragma once

#include "scgen/flows/design/network_design.h"
