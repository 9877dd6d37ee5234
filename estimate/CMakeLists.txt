if(NOT SCGEN_ESTIMATE)
  return()
endif()

execute_process(COMMAND bash ${PROJECT_SOURCE_DIR}/scripts/build-tools.sh
                OUTPUT_VARIABLE tools OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_path(OPENSTA_INCLUDE_DIR Sta.hh PATH_SUFFIXES OpenSTA REQUIRED)
find_library(OPENSTA_LIBRARY OpenSTA REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(TCL_INCLUDE_DIR tcl.h PATH_SUFFIXES tcl8.6 REQUIRED)
find_library(TCL_LIBRARY tcl8.6 REQUIRED)

scgen_library(estimate scgen_simulate nlohmann_json::nlohmann_json)
target_include_directories(scgen_estimate SYSTEM PRIVATE
  ${tools}/yosys ${tools}/opensta ${OPENSTA_INCLUDE_DIR} ${TCL_INCLUDE_DIR} ${EIGEN3_INCLUDE_DIR})
target_compile_definitions(scgen_estimate PRIVATE _YOSYS_)

file(GLOB libraries CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/*.json)
scgen_embed(estimate scgen::estimator ${libraries} ${tools}/yosys/techlibs/common/techmap.v)

# Yosys's assertions hold the paths of its headers, which would make the build id depend on the
# user's home folder.
file(GLOB yosys_users CONFIGURE_DEPENDS tools/yosys_*.cpp)
set_source_files_properties(${yosys_users} PROPERTIES COMPILE_OPTIONS -fmacro-prefix-map=${tools}=.)

# Yosys's passes register themselves and nothing refers to them, so the whole archive is linked.
install(FILES ${tools}/yosys/libyosys.a DESTINATION ${CMAKE_INSTALL_LIBDIR} RENAME libscgen_yosys.a)
set(installed $<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/libscgen_yosys.a)
target_link_libraries(scgen_estimate PRIVATE
  $<BUILD_INTERFACE:$<LINK_LIBRARY:WHOLE_ARCHIVE,${tools}/yosys/libyosys.a>>
  $<INSTALL_INTERFACE:$<LINK_LIBRARY:WHOLE_ARCHIVE,${installed}>>
  ${OPENSTA_LIBRARY} ${TCL_LIBRARY} ${METIS_LIBRARY} ZLIB::ZLIB)
