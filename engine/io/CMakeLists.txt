file(GLOB sources CONFIGURE_DEPENDS *.cpp)
earfield_layer(io
  SOURCES ${sources}
  USES dsp space text
  HIDES PkgConfig::liblo PkgConfig::rtaudio PkgConfig::sndfile PkgConfig::libconfig++ PkgConfig::pugixml ${CMAKE_DL_LIBS})
