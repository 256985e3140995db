# What both ends of the API share. Of the client, the server links only its readers of files.
find_package(OpenSSL REQUIRED)
find_package(utf8cpp REQUIRED)
find_package(yaml-cpp REQUIRED)

boresight_library(base
  SOURCES address.cc descriptor.cc digest.cc documents.cc exclusion.cc lens_words.cc lidar_model.cc messages.cc
          process.cc rigs.cc roles.cc standing.cc stations.cc suggest.cc text.cc
  PUBLIC boresight::messages fmt::fmt
  PRIVATE OpenSSL::Crypto $<BUILD_INTERFACE:utf8cpp> yaml-cpp)

boresight_library(status SOURCES grpc_lifetime.cc status.cc PUBLIC boresight::base gRPC::grpc++)
