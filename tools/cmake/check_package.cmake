# Run by cpack: a package has everything.
if(NOT CPACK_EARFIELD_HAS_WEB)
  message(FATAL_ERROR "A package needs the browser's parts: run 'tools/quickstart --web' first")
endif()
if(NOT CPACK_EARFIELD_HAS_HOSTS)
  message(FATAL_ERROR "A package needs the Python package and the plug-ins: run 'tools/setup build', and build again")
endif()
