add_test(NAME Tools.layers COMMAND ${BORESIGHT_PYTHON} -B -m unittest -v layers_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(Tools.layers PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/tools)
