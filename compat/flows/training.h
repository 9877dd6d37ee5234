#pragma once

#include "scgen/flows/train/training.h"
