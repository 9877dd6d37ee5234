#pragma once

#include "scgen/flows/accuracy/accuracy.h"
