# What every target of the project shares.
function(scgen_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF CXX_STANDARD 20)
  target_include_directories(${target} BEFORE PRIVATE ${PROJECT_BINARY_DIR}/include
    ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/compat)
  # No fused multiply-add, so that every processor computes the same figures. GCC 12 raises
  # -Wrestrict falsely on std::string (GCC bug 105329).
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
    -ffp-contract=off $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<BOOL:${SCGEN_WERROR}>:-Werror>)
  if(SCGEN_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
endfunction()

# The sources below a folder that this configuration builds.
function(scgen_sources result folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT SCGEN_ESTIMATE)
    list(FILTER sources EXCLUDE REGEX "/flows/(cost|export|paper|study)/[^/]+$")
  endif()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

function(scgen_static_library target)
  add_library(${target} STATIC ${ARGN})
  scgen_configure(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endfunction()

# scgen_library(NAME [libraries...]): the current folder as scgen_NAME.
function(scgen_library name)
  scgen_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  scgen_static_library(scgen_${name} ${sources})
  # Headers are named scgen/FOLDER/..., in the build as in an installation.
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/scgen)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/scgen/${name} SYMBOLIC)
  target_include_directories(scgen_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(scgen_${name} PUBLIC ${ARGN})
  install(TARGETS scgen_${name} EXPORT scgenTargets)
  install(DIRECTORY ./ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/scgen/${name}
          FILES_MATCHING PATTERN *.h PATTERN templates EXCLUDE)
endfunction()
