if(NOT SCGEN_ESTIMATE)
  return()
endif()

execute_process(COMMAND bash ${PROJECT_SOURCE_DIR}/scripts/build-tools.sh
                OUTPUT_VARIABLE tools OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_path(OPENSTA_INCLUDE_DIR Sta.hh PATH_SUFFIXES OpenSTA REQUIRED)
find_library(OPENSTA_LIBRARY OpenSTA REQUIRED)
find_path(TCL_INCLUDE_DIR tcl.h PATH_SUFFIXES tcl8.6 REQUIRED)
find_library(TCL_LIBRARY tcl8.6 REQUIRED)

# Files that are compiled in, as string literals, so that an installed program needs none.
function(embed name text)
  file(CONFIGURE OUTPUT embedded/${name}.inc CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
endfunction()
file(READ ${tools}/yosys/techlibs/common/techmap.v techmap)
embed(yosys_techmap "${techmap}")
file(GLOB libraries CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${libraries})
set(known "")
set(comma "")
foreach(library IN LISTS libraries)
  file(READ ${library} text)
  string(APPEND known "${comma}${text}")
  set(comma ",")
endforeach()
embed(known_libraries "[${known}]")

scgen_library(estimate scgen_simulate nlohmann_json::nlohmann_json)
target_include_directories(scgen_estimate SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded
  ${tools}/yosys ${tools}/opensta ${OPENSTA_INCLUDE_DIR} ${TCL_INCLUDE_DIR})
target_compile_definitions(scgen_estimate PRIVATE _YOSYS_)

# Yosys's passes register themselves and nothing refers to them, so the whole archive is linked.
install(FILES ${tools}/yosys/libyosys.a DESTINATION ${CMAKE_INSTALL_LIBDIR} RENAME libscgen_yosys.a)
set(installed $<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/libscgen_yosys.a)
target_link_libraries(scgen_estimate PRIVATE
  $<BUILD_INTERFACE:$<LINK_LIBRARY:WHOLE_ARCHIVE,${tools}/yosys/libyosys.a>>
  $<INSTALL_INTERFACE:$<LINK_LIBRARY:WHOLE_ARCHIVE,${installed}>>
  ${OPENSTA_LIBRARY} ${TCL_LIBRARY} ZLIB::ZLIB)
