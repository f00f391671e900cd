add_compile_options(${EARFIELD_COLD_CODE})

file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
earfield_layer(cli
  SOURCES ${sources}
  USES library server studies
  HIDES nlohmann_json::nlohmann_json PkgConfig::rtmidi)

add_executable(earfield main.cpp)
target_link_libraries(earfield PRIVATE earfield_cli CLI11::CLI11)
add_dependencies(earfield earfield-faust)

# The program looks for its stock beside itself.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/graphs ${PROJECT_BINARY_DIR}/share/earfield SYMBOLIC)
