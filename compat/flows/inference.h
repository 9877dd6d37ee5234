#pragma once

#include "scgen/flows/accuracy/inference.h"
