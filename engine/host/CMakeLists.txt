file(GLOB sources CONFIGURE_DEPENDS *.cpp devices/*.cpp live/*.cpp)
earfield_layer(host
  SOURCES ${sources}
  USES io
  HIDES PkgConfig::rtaudio TBB::tbb Threads::Threads ${CMAKE_DL_LIBS})
