scgen_library(flows scgen_generators scgen_simulate scgen_report nlohmann_json::nlohmann_json)
target_compile_definitions(scgen_flows PRIVATE SCGEN_VERSION="${PROJECT_VERSION}")

file(GLOB resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.onnx
     ${PROJECT_SOURCE_DIR}/models/*.toml ${PROJECT_SOURCE_DIR}/examples/*.v train/*.py export/templates/*)
scgen_embed(flows scgen ${resources})

if(SCGEN_ESTIMATE)
  target_link_libraries(scgen_flows PUBLIC scgen_estimate)
  target_compile_definitions(scgen_flows PUBLIC SCGEN_ESTIMATE)
endif()
