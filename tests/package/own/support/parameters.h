#pragma once

constexpr int kOwnParameter = 1;
