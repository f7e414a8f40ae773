# A project that fetches shoptune from SHOPTUNE_URL, and builds it as firmware would.
cmake_minimum_required(VERSION 3.20)
project(firmware C)

include(FetchContent)
set(SHOPTUNE_STD OFF CACHE BOOL "")
set(SHOPTUNE_FEATURES flow-shop CACHE STRING "")
FetchContent_Declare(shoptune GIT_REPOSITORY "${SHOPTUNE_URL}" GIT_TAG main)
FetchContent_MakeAvailable(shoptune)

set(example "${shoptune_SOURCE_DIR}/ffi-examples/cortex-m")
add_executable(firmware "${example}/main.c" "${example}/desktop.c")
target_compile_definitions(firmware PRIVATE KINDS=1)
target_link_libraries(firmware PRIVATE shoptune::shoptune)

enable_testing()
add_test(NAME firmware COMMAND firmware)
