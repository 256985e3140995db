boresight_test(store_test
  SOURCES files_test.cc jobs_test.cc
  LIBRARIES boresight::store boresight::test_support SQLiteCpp)

boresight_test(worker_test
  SOURCES conversion_test.cc
  LIBRARIES boresight::core boresight::test_support boresight::worker)
