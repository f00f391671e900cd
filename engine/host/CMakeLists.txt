file(GLOB sources CONFIGURE_DEPENDS *.cpp devices/*.cpp live/*.cpp show/*.cpp tracking/*.cpp)
earfield_layer(host
  SOURCES ${sources}
  USES io
  HIDES PkgConfig::alsa PkgConfig::jack PkgConfig::libpulse ${ZITA_RESAMPLER} TBB::tbb Threads::Threads)
