#pragma once

constexpr int kOwnModule = 2;
