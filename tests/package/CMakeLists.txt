# The example, in a project that has headers with the same names as two of scgen's.
cmake_minimum_required(VERSION 3.25)
project(own LANGUAGES C CXX)

# They come first on every include path, scgen's own sources included...
if(OWN_FIRST)
  include_directories(own)
endif()
add_subdirectory(../../examples/custom_block example)

# ...and last on this one.
add_library(own_headers INTERFACE)
target_include_directories(own_headers INTERFACE own)
target_sources(custom_block PRIVATE own.cc)
target_link_libraries(custom_block PRIVATE own_headers)
