add_compile_options(${EARFIELD_COLD_CODE})

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
earfield_layer(server
  SOURCES ${sources}
  USES io pages
  HIDES nlohmann_json::nlohmann_json PkgConfig::cpp-httplib PkgConfig::openssl)
