#pragma once

#include "scgen/flows/paper/sections.h"
