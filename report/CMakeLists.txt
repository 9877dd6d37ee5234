scgen_library(report scgen_support nlohmann_json::nlohmann_json utf8proc)
