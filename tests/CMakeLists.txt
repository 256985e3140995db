find_package(GTest REQUIRED)
include(GoogleTest)

add_subdirectory(core)
add_subdirectory(support)
add_subdirectory(client)
add_subdirectory(server)
add_subdirectory(e2e)
add_subdirectory(bench)
