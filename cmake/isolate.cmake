# The target shoptune_isolate links Cargo's archive into ${shoptune_object}, whose only global
# symbols are shoptune_*. Its copy of Rust's runtime then cannot clash with another library's.

# The compiler runs the linker, so that its flags choose the word size. It may be any of GNU ld, gold and lld.
separate_arguments(flags NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
list(FILTER flags EXCLUDE REGEX "^(-Wl,|-fsanitize|-fprofile|--coverage$|-pie$|-static)")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  list(APPEND flags "${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN AND CMAKE_C_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN)
  list(APPEND flags "${CMAKE_C_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN}${CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN}")
endif()
string(REGEX MATCHALL "-fuse-ld=[^ ]+|--ld-path=[^ ]+" linker "${CMAKE_EXE_LINKER_FLAGS}")
# No --gc-sections here: with -r, GNU ld makes the weak references of dropped code strong.
set(link "${CMAKE_C_COMPILER}" ${flags} ${linker} -w -fno-lto -nostdlib -r)
# Without section groups, no other library's copy can replace code that only local symbols lead to.
set(localise "${CMAKE_OBJCOPY}" --wildcard "--keep-global-symbol=shoptune_*" --strip-debug
    --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd)

execute_process(COMMAND ${link} -Wl,-u,shoptune_probe -Wl,probe.archive -o linked.o
                WORKING_DIRECTORY "${probe}" ERROR_VARIABLE complaint RESULT_VARIABLE failed)
if(NOT failed)
  execute_process(COMMAND ${localise} linked.o WORKING_DIRECTORY "${probe}" ERROR_VARIABLE complaint RESULT_VARIABLE failed)
endif()
if(failed)
  message(FATAL_ERROR "shoptune needs `${CMAKE_C_COMPILER} -r` and objcopy (${CMAKE_OBJCOPY}), which failed: ${failed}\n${complaint}")
endif()

list(TRANSFORM shoptune_functions PREPEND "-Wl,-u," OUTPUT_VARIABLE roots)
set(shoptune_object "${PROJECT_BINARY_DIR}/shoptune.o")
add_custom_command(OUTPUT "${shoptune_object}"
  COMMAND ${link} ${roots} "${shoptune_archive}" -o linked.o
  COMMAND ${localise} linked.o "${shoptune_object}"
  DEPENDS "${shoptune_archive}" VERBATIM)
add_custom_target(shoptune_isolate DEPENDS "${shoptune_object}")
add_dependencies(shoptune_isolate shoptune_cargo)
