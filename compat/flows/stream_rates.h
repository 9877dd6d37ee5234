#pragma once

#include "scgen/flows/design/stream_rates.h"
