file(GLOB sources CONFIGURE_DEPENDS *.cpp)
earfield_layer(live SOURCES ${sources} USES graph io HIDES Threads::Threads)
