boresight_library(baselines
  SOURCES baselines.cc
  PUBLIC boresight::core boresight::sim
  PRIVATE boresight::board boresight::box boresight::field boresight::spots)

boresight_program(papers
  SOURCES fan.cc graeter.cc main.cc park.cc pusztai.cc trials.cc
  LIBRARIES boresight::baselines boresight::spots fmt::fmt)

boresight_test(baselines_test SOURCES baselines_test.cc LIBRARIES boresight::baselines)
