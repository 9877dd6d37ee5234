# scgen_embed(NAME NAMESPACE files...): defines NAMESPACE::resources() of scgen/NAME/resources.h,
# so that the program and the library need nothing beside them wherever they are installed.
function(scgen_embed library namespace)
  set(target scgen_${library})
  set(assembly "")
  set(declarations "")
  set(entries "")
  foreach(file IN LISTS ARGN)
    get_filename_component(name ${file} NAME)
    string(MAKE_C_IDENTIFIER "${target}_${name}" id)
    string(APPEND assembly ".hidden ${id}, ${id}_end\n${id}: .incbin \"${file}\"\n${id}_end:\n")
    string(APPEND declarations "extern \"C\" const char ${id}[], ${id}_end[];\n")
    string(APPEND entries "    {\"${name}\", {${id}, ${id}_end}},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/resources.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "scgen/@library@/resources.h"
asm(R"asm(.pushsection .rodata
@assembly@.popsection)asm");
@declarations@
const std::map<std::string, std::string_view>& @namespace@::resources() {
  static const std::map<std::string, std::string_view> all{
@entries@  };
  return all;
}
]])
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS "${ARGN}")
endfunction()
