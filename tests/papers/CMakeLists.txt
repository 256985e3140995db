set(boresight_profile solver_tests)

boresight_library(baselines
  SOURCES baselines.cc
  PUBLIC boresight::core boresight::sim)

boresight_program(papers
  SOURCES fan.cc graeter.cc main.cc park.cc pusztai.cc trials.cc
  LIBRARIES boresight::baselines fmt::fmt)

boresight_test(baselines_test SOURCES baselines_test.cc LIBRARIES boresight::baselines)
