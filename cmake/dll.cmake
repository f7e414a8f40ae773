# The target shoptune_shared on Windows: Cargo's archive, linked into a DLL that exports only shoptune_*.
list(JOIN shoptune_functions "\n" exports)
file(CONFIGURE OUTPUT shoptune.def CONTENT "EXPORTS\n${exports}\n")
file(CONFIGURE OUTPUT dll.c CONTENT "typedef int a_library_needs_a_source;\n")
add_library(shoptune_shared SHARED "${PROJECT_BINARY_DIR}/dll.c" "${PROJECT_BINARY_DIR}/shoptune.def")
target_link_libraries(shoptune_shared PRIVATE "${shoptune_archive}" ${shoptune_system_libraries})
target_compile_definitions(shoptune_shared INTERFACE SHOPTUNE_DLL)
add_dependencies(shoptune_shared shoptune_cargo)
set_target_properties(shoptune_shared PROPERTIES OUTPUT_NAME shoptune PREFIX "")
if(MINGW)
  # The DLL then needs no other of MinGW's.
  target_link_options(shoptune_shared PRIVATE -static LINKER:--gc-sections)
else()
  # shoptune.lib is the static library.
  set_target_properties(shoptune_shared PROPERTIES IMPORT_SUFFIX .dll.lib)
endif()
