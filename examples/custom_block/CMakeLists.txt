cmake_minimum_required(VERSION 3.25)
project(custom_block LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

set(SCGEN_GIT_URL "" CACHE STRING "Build scgen from this repository instead of finding it installed")
if(SCGEN_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(scgen GIT_REPOSITORY ${SCGEN_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(scgen)
else()
  find_package(scgen REQUIRED)
endif()

add_executable(custom_block main.cpp)
target_link_libraries(custom_block PRIVATE scgen::scgen)
