boresight_test(released_files_test SOURCES opencv_xml_test.cc LIBRARIES boresight::formats)

file(GLOB releases RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/releases CONFIGURE_DEPENDS releases/*)
foreach(release IN LISTS releases)
  set(folder ${CMAKE_CURRENT_SOURCE_DIR}/releases/${release})

  # It cannot be edited, so it is spared the project's warnings and hidden from clang-tidy.
  set(program solver_program_${release})
  add_executable(${program} ${folder}/solver_program.cc)
  target_link_libraries(${program} PRIVATE boresight::core boresight::sim)
  target_compile_options(${program} PRIVATE -O0)
  set_target_properties(${program} PROPERTIES
    EXPORT_COMPILE_COMMANDS OFF RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME Release.${release}.solver COMMAND ${program})

  add_test(NAME Release.${release}.store COMMAND ${BORESIGHT_PYTHON} -B -m unittest -v store_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(variables
    BUILD_DIR=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/deploy RELEASE_DIR=${folder})
  set_tests_properties(Release.${release}.solver Release.${release}.store PROPERTIES
    ENVIRONMENT "${variables}" TIMEOUT 300)
endforeach()
