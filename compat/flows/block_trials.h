#pragma once

#include "scgen/flows/accuracy/block_trials.h"
