find_package(CURL REQUIRED)

boresight_library(webhooks
  SOURCES courier.cc post.cc
  PUBLIC boresight::store
  PRIVATE boresight::log CURL::libcurl OpenSSL::Crypto)
