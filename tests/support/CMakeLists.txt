add_library(boresight_test_support INTERFACE)
add_library(boresight::test_support ALIAS boresight_test_support)
target_link_libraries(boresight_test_support INTERFACE boresight::base GTest::gmock)
