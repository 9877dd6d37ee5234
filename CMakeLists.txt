cmake_minimum_required(VERSION 3.25)
project(scgen VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Gate-level generator for stochastic-computing neural networks")

option(SCGEN_ESTIMATE "Build the estimator, which links Yosys and OpenSTA" ON)
option(SCGEN_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SCGEN_WERROR "Treat compiler warnings as errors" OFF)
option(SCGEN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE -O2 CACHE STRING "Release flags" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Targets.cmake)
include(cmake/Resources.cmake)
include(cmake/Dependencies.cmake)

set(scgen_folders support netlist network generators simulate report estimate flows)
foreach(folder IN LISTS scgen_folders ITEMS api cli compat)
  add_subdirectory(${folder})
endforeach()
include(cmake/Package.cmake)
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(packaging)
endif()

if(SCGEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
