find_package(GTest REQUIRED)

# One program per folder, linked to the library of the same name.
foreach(folder support netlist network generators simulate report estimate flows)
  if(NOT TARGET scgen_${folder})
    continue()
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT SCGEN_ESTIMATE)
    list(FILTER sources EXCLUDE REGEX "/(cost|export|study)_test.cpp$")
  endif()
  add_executable(${folder}_test ${sources})
  scgen_configure(${folder}_test)
  target_link_libraries(${folder}_test PRIVATE scgen_${folder} GTest::gmock_main)
  if(folder MATCHES "generators|simulate|estimate")
    target_link_libraries(${folder}_test PRIVATE scgen_generators scgen_simulate)
  endif()
  target_compile_definitions(${folder}_test PRIVATE SCGEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  if(NOT SCGEN_SANITIZE)
    target_compile_options(${folder}_test PRIVATE -O0)  # halves the build; the libraries do the work
  endif()
  add_test(NAME ${folder} COMMAND ${folder}_test)
endforeach()

# The program as its users meet it.
if(SCGEN_ESTIMATE)
  add_test(NAME cli COMMAND python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli PROPERTIES ENVIRONMENT SCGEN=$<TARGET_FILE:scgen>)
endif()
