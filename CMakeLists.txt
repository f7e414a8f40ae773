# Builds the library with Cargo, and offers it as shoptune::shoptune. See docs/embedding.md.
cmake_minimum_required(VERSION 3.20)
file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(shoptune VERSION ${version} DESCRIPTION "Production scheduling with no heap and bounded steps" LANGUAGES C)

option(SHOPTUNE_STD "Include shoptune_run and the growing front; turn it off for firmware" ON)
set(SHOPTUNE_FEATURES "all-kinds,all-methods,plant" CACHE STRING "The Cargo features for kinds and methods")
set(SHOPTUNE_RUST_TARGET "" CACHE STRING "Rust's target triple, when cross-compiling")
set(SHOPTUNE_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
include(cmake/cargo.cmake)

if(SHOPTUNE_STD AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  include(cmake/isolate.cmake)
  add_library(shoptune_static STATIC "${shoptune_object}")
  add_library(shoptune_shared SHARED "${shoptune_object}")
  target_link_libraries(shoptune_static INTERFACE ${shoptune_system_libraries})
  target_link_libraries(shoptune_shared PRIVATE ${shoptune_system_libraries})
  target_link_options(shoptune_shared PRIVATE LINKER:--gc-sections)
  # The ABI only ever grows, so the soname stays.
  set_target_properties(shoptune_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
  set_target_properties(shoptune_static shoptune_shared PROPERTIES OUTPUT_NAME shoptune LINKER_LANGUAGE C)
  add_dependencies(shoptune_shared shoptune_isolate)
  add_dependencies(shoptune_static shoptune_isolate)
  set(forms static shared)
else()
  get_filename_component(archive "${shoptune_archive}" NAME)
  add_library(shoptune_static INTERFACE)
  target_link_libraries(shoptune_static INTERFACE
    "$<BUILD_INTERFACE:${shoptune_archive}>"
    "$<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/${archive}>"
    ${shoptune_system_libraries})
  add_dependencies(shoptune_static shoptune_cargo)
  install(FILES "${shoptune_archive}" TYPE LIB)
  set(forms static)
endif()
if(NOT SHOPTUNE_STD)
  set(shoptune_cflags " -DSHOPTUNE_NO_STD")
  target_compile_definitions(shoptune_static INTERFACE SHOPTUNE_NO_STD)
  target_link_options(shoptune_static INTERFACE LINKER:--gc-sections)
endif()

# shoptune::shoptune is the shared library if the project that uses it sets BUILD_SHARED_LIBS.
add_library(shoptune INTERFACE)
add_library(shoptune::shoptune ALIAS shoptune)
if(BUILD_SHARED_LIBS AND TARGET shoptune_shared)
  target_link_libraries(shoptune INTERFACE shoptune_shared)
else()
  target_link_libraries(shoptune INTERFACE shoptune_static)
endif()
foreach(form IN LISTS forms)
  add_library(shoptune::${form} ALIAS shoptune_${form})
  set_target_properties(shoptune_${form} PROPERTIES EXPORT_NAME ${form})
  target_include_directories(shoptune_${form} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  install(TARGETS shoptune_${form} EXPORT shoptune)
endforeach()

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/shoptune")
install(EXPORT shoptune NAMESPACE shoptune:: FILE shoptune-targets.cmake DESTINATION "${package}")
write_basic_package_version_file(shoptune-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/shoptune-config.cmake "${PROJECT_BINARY_DIR}/shoptune-config-version.cmake" DESTINATION "${package}")
install(FILES include/shoptune.h include/shoptune.hpp TYPE INCLUDE)

# Paths are relative to the file itself, so that `cmake --install --prefix` works.
file(RELATIVE_PATH shoptune_pc_includedir "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN shoptune_system_libraries " " shoptune_pc_libraries)
configure_file(cmake/shoptune.pc.in shoptune.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/shoptune.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
