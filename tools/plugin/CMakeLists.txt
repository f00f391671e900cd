if(NOT EARFIELD_PLUGINS)
  return()
endif()
find_path(EARFIELD_DPF distrho/DistrhoPlugin.hpp PATHS /usr/share/dpf NO_CMAKE_FIND_ROOT_PATH)
if(NOT EARFIELD_DPF)
  earfield_lacks(EARFIELD_PLUGINS "Each plug-in needs DPF")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
earfield_layer(plugin
  SOURCES ${sources}
  USES library server
  HIDES nlohmann_json::nlohmann_json)
target_compile_options(earfield_plugin PRIVATE ${EARFIELD_COLD_CODE})

# libearfield-plugin, which all formats and sizes share, and with it HRTF sets and trackers' ports.
# It stays loaded, since a library that has had thread-local data cannot safely be unloaded.
add_library(earfield_plugin_shared SHARED $<TARGET_OBJECTS:earfield_plugin>)
target_link_libraries(earfield_plugin_shared PRIVATE earfield_plugin)
target_link_options(earfield_plugin_shared PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,nodelete LINKER:--no-undefined)
set_target_properties(earfield_plugin_shared PROPERTIES
  OUTPUT_NAME earfield-plugin SOVERSION ${PROJECT_VERSION} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS earfield_plugin_shared LIBRARY NAMELINK_SKIP)
# It looks for the Faust compiler in the bin beside its folder.
add_dependencies(earfield_plugin_shared earfield-faust)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
file(CREATE_LINK ../earfield-faust ${PROJECT_BINARY_DIR}/bin/earfield-faust SYMBOLIC)

add_subdirectory(formats)
