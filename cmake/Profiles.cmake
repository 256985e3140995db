# How each part of the project is compiled.
#
# Two thirds of the compiler's time goes on parsing the libraries' headers and instantiating their
# templates. So each target is one unity translation unit, and targets share a precompiled header.
# Two files of one target must therefore not define the same file-local name.
#
# A profile is such a header, with the optimisation of the targets that use it. A folder chooses
# one for its targets and its subfolders with `set(boresight_profile NAME)`.

# boresight_define_profile(name [OPTIMISE flag] [OPTIONS ...] HEADERS ... LIBRARIES ...)
function(boresight_define_profile name)
  cmake_parse_arguments(ARG "" "OPTIMISE" "OPTIONS;HEADERS;LIBRARIES" ${ARGN})
  set(profile boresight_profile_${name})
  add_library(${profile} INTERFACE)
  target_link_libraries(${profile} INTERFACE ${ARG_LIBRARIES})
  # -fopenmp-simd honours `#pragma omp simd`, and needs no OpenMP runtime.
  target_compile_options(${profile} INTERFACE
    -fopenmp-simd ${ARG_OPTIONS} $<$<CONFIG:Release>:${ARG_OPTIMISE}>)
  if(NOT BORESIGHT_JOIN OR NOT PROJECT_IS_TOP_LEVEL)
    return()
  endif()
  set(empty ${PROJECT_BINARY_DIR}/empty.cc)
  file(CONFIGURE OUTPUT ${empty} CONTENT "")
  add_library(${profile}_header OBJECT EXCLUDE_FROM_ALL ${empty})
  target_link_libraries(${profile}_header PRIVATE ${profile})
  set(standard algorithm chrono cmath filesystem functional map memory mutex numeric optional set span
    string thread variant vector)
  list(TRANSFORM standard REPLACE ".+" "<\\0>")
  target_precompile_headers(${profile}_header PRIVATE ${standard} ${ARG_HEADERS})
endfunction()

function(boresight_apply_profile target)
  set(profile boresight_profile_${boresight_profile})
  # Only the profile's flags are taken. The target names its own libraries.
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS)
    set_property(TARGET ${target} APPEND PROPERTY ${property}
      $<TARGET_PROPERTY:${profile},INTERFACE_${property}>)
  endforeach()
  if(TARGET ${profile}_header)
    target_precompile_headers(${target} REUSE_FROM ${profile}_header)
    # A library's own flags may rule the header out, which only makes that target slower to build.
    target_compile_options(${target} PRIVATE -Wno-error=invalid-pch)
  endif()
  if(BORESIGHT_JOIN)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    # GCC would take the joined files for headers.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
endfunction()
