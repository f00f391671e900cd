# Nothing here is hot, and optimising it further would slow every first build.
add_compile_options($<$<CONFIG:Release>:-O1>)

file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
earfield_layer(cli
  SOURCES ${sources}
  USES library studies
  HIDES nlohmann_json::nlohmann_json PkgConfig::cpp-httplib PkgConfig::openssl)

add_executable(earfield main.cpp)
target_link_libraries(earfield PRIVATE earfield_cli CLI11::CLI11)
add_dependencies(earfield earfield-faust)

# The program looks for its stock beside itself.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/graphs ${PROJECT_BINARY_DIR}/share/earfield SYMBOLIC)
