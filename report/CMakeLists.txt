scgen_library(report scgen::support nlohmann_json::nlohmann_json utf8proc)
