add_executable(simulator_bench simulator.cpp)
scgen_configure(simulator_bench)
target_link_libraries(simulator_bench PRIVATE scgen_flows)

# For the compiler's and the linter's warnings; tests/package builds and runs it as users do.
if(SCGEN_ESTIMATE)
  add_executable(custom_block ${PROJECT_SOURCE_DIR}/examples/custom_block/main.cpp)
  scgen_configure(custom_block)
  target_link_libraries(custom_block PRIVATE scgen::scgen)
endif()
