# The target shoptune_cargo builds ${shoptune_archive}, which needs ${shoptune_system_libraries}.
find_program(SHOPTUNE_CARGO cargo HINTS ENV PATH "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
get_filename_component(tools "${SHOPTUNE_CARGO}" DIRECTORY)
find_program(SHOPTUNE_RUSTC rustc HINTS "${tools}" NO_CMAKE_FIND_ROOT_PATH)
file(STRINGS "${PROJECT_SOURCE_DIR}/Cargo.toml" oldest REGEX "^rust-version = ")
string(REGEX MATCH "[0-9.]+" oldest "${oldest}")
execute_process(COMMAND "${SHOPTUNE_RUSTC}" --version WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE found ERROR_QUIET)
string(REGEX MATCH "^rustc ([0-9.]+)" found "${found}")
set(found "${CMAKE_MATCH_1}")
if(NOT SHOPTUNE_CARGO OR NOT found OR "${found}" VERSION_LESS "${oldest}")
  message(FATAL_ERROR "shoptune needs Rust ${oldest} or later, and found \"${SHOPTUNE_RUSTC}\" ${found}. "
                      "Install it with rustup, or set SHOPTUNE_CARGO and SHOPTUNE_RUSTC.")
endif()

include("${CMAKE_CURRENT_LIST_DIR}/target.cmake")

string(REGEX MATCHALL "[^ ,;]+" features "${SHOPTUNE_FEATURES}")
if(SHOPTUNE_STD)
  set(profile release)
  set(runtime std)
  set(everything all-kinds all-methods plant documents)
  set(empty "")
  set(panic "")
else()
  set(profile embedded)
  set(runtime panic-handler)
  set(everything all-kinds all-methods plant)
  set(panic -Cpanic=abort)
  set(empty "#![no_std]\n#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }")
endif()
if(NOT features)
  set(features ${everything})
endif()
file(READ "${PROJECT_SOURCE_DIR}/Cargo.toml" manifest)
string(REGEX MATCH "\\[features\\].*\\[dependencies\\]" manifest "${manifest}")
foreach(feature IN LISTS features)
  string(FIND "${manifest}" "\n${feature} = " place)
  if(place EQUAL -1)
    message(FATAL_ERROR "shoptune: SHOPTUNE_FEATURES has \"${feature}\", which is no Cargo feature. See docs/embedding.md.")
  elseif(NOT SHOPTUNE_STD AND feature MATCHES "^(std|documents|cli|default)$")
    message(FATAL_ERROR "shoptune: the feature ${feature} needs SHOPTUNE_STD.")
  endif()
endforeach()
list(JOIN features "," features)

# An empty crate shows whether the target is installed, and which system libraries Rust's own need.
separate_arguments(rust_flags NATIVE_COMMAND "$ENV{RUSTFLAGS}")
file(WRITE "${probe}/empty.rs" "${empty}")
execute_process(
  COMMAND "${SHOPTUNE_RUSTC}" ${rust_flags} --target "${shoptune_rust_target}" --color never --crate-type staticlib ${panic}
          --print "native-static-libs=${probe}/empty.txt" -o "${probe}/empty.archive" "${probe}/empty.rs"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" ERROR_VARIABLE complaint RESULT_VARIABLE failed)
file(REMOVE "${probe}/empty.archive")
set(shoptune_system_libraries "")
if(failed AND SHOPTUNE_STD AND shoptune_rust_target MATCHES "-none")
  message(FATAL_ERROR "shoptune: ${shoptune_rust_target} has no operating system, so it needs SHOPTUNE_STD=OFF.")
elseif(failed AND NOT SHOPTUNE_STD AND DEFINED ENV{CARGO_UNSTABLE_BUILD_STD})
  # Cargo will build the core library itself.
elseif(failed)
  message(FATAL_ERROR "shoptune: rustc cannot build for ${shoptune_rust_target}. Try `rustup target add ${shoptune_rust_target}`.\n${complaint}")
elseif(SHOPTUNE_STD)
  file(READ "${probe}/empty.txt" libraries)
  string(REGEX MATCHALL "-l[^ \n]+|[^ \n]+\\.lib" shoptune_system_libraries "${libraries}")
  # The C compiler links its own unwinder, and picks the form that suits a static program.
  list(REMOVE_ITEM shoptune_system_libraries -lgcc_s)
endif()

execute_process(
  COMMAND "${SHOPTUNE_RUSTC}" --target "${shoptune_rust_target}" --crate-name shoptune --crate-type staticlib --print file-names "${probe}/empty.rs"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE archive OUTPUT_STRIP_TRAILING_WHITESPACE)
get_filename_component(folder "${shoptune_rust_target}" NAME)
string(REGEX REPLACE "\\.json$" "" folder "${folder}")
cmake_path(SET shoptune_archive NORMALIZE "${SHOPTUNE_CARGO_DIR}/${folder}/${profile}/${archive}")
add_custom_target(shoptune_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env "RUSTC=${SHOPTUNE_RUSTC}"
          "${SHOPTUNE_CARGO}" rustc --locked --lib --crate-type staticlib --profile ${profile} --target "${shoptune_rust_target}"
          --no-default-features --features "${runtime},${features}" --target-dir "${SHOPTUNE_CARGO_DIR}"
  BYPRODUCTS "${shoptune_archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
