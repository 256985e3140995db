# Most of a file's compile time goes on its libraries' headers, so a target's files are compiled
# several to a translation unit. That is about three times as fast, for clang-tidy too.
#
# Files that declare the same name are kept apart. If an edit brings such a clash, run CMake again.

# Roughly, what a file declares outside functions and classes.
function(boresight_declared_names source out)
  file(READ ${source} text)
  string(REPLACE "[[noreturn]] " "" text "${text}")
  string(REGEX REPLACE "[][;]" " " text "${text}")
  string(REGEX MATCHALL "\n((class|struct|enum class) [A-Za-z0-9_]+|[A-Za-z][^(={\n]* [A-Za-z0-9_]+(\\(| =))"
    names "${text}")
  list(TRANSFORM names REPLACE "(\\(| =)$" "")
  list(TRANSFORM names REPLACE "^.* " "")
  set(${out} ${names} PARENT_SCOPE)
endfunction()

function(boresight_join target)
  set(most_in_a_group 8)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  foreach(source IN LISTS sources)
    get_source_file_property(generated ${source} GENERATED)
    if(generated)
      continue()
    endif()
    boresight_declared_names(${source} names)
    foreach(group RANGE 99)
      set(others ${names_${group}})
      list(REMOVE_ITEM others ${names} "")
      list(LENGTH members_${group} count)
      if(count LESS most_in_a_group AND "${others}" STREQUAL "${names_${group}}")
        list(APPEND names_${group} ${names})
        list(APPEND members_${group} ${source})
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        break()
      endif()
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC would take the joined files for headers.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
