# Run by cpack: a package has everything.
if(NOT CPACK_EARFIELD_HAS_WEB)
  message(FATAL_ERROR "A package needs the browser's parts: run 'tools/quickstart --web' first")
endif()
