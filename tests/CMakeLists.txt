find_package(GTest REQUIRED)

# One program per folder, linked to the library of the same name.
foreach(folder IN LISTS scgen_folders ITEMS compat)
  set(library scgen_${folder})
  if(folder STREQUAL compat AND SCGEN_ESTIMATE)
    set(library scgen::flows)
  endif()
  if(NOT TARGET ${library})
    continue()
  endif()
  scgen_sources(sources ${folder})
  add_executable(${folder}_test ${sources})
  scgen_configure(${folder}_test)
  target_link_libraries(${folder}_test PRIVATE ${library} GTest::gmock_main)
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
  file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cli cli/test_*.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE "^test_(.*)\\.py$" "cli_\\1" name ${script})
    add_test(NAME ${name}
             COMMAND python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/cli -p ${script})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT SCGEN=$<TARGET_FILE:scgen>)
  endforeach()
endif()

# The library as its users meet it. A sanitised one would need their link flags to match.
if(SCGEN_ESTIMATE AND NOT SCGEN_SANITIZE)
  add_test(NAME package COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${PROJECT_BINARY_DIR})
endif()

# The bundle and the wheel. Debian's Python is the one that has Debian's pandas.
if(SCGEN_ESTIMATE AND NOT SCGEN_SANITIZE AND PROJECT_IS_TOP_LEVEL AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_test(NAME bundle COMMAND /usr/bin/python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/bundle)
  set_tests_properties(bundle PROPERTIES
    ENVIRONMENT "SCGEN=$<TARGET_FILE:scgen>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/cli")
endif()
