set(web ${PROJECT_SOURCE_DIR}/tools/web)
set(patterns camera/* listener/* listening/* panel/* plugin/* report/* shared/*)
list(TRANSFORM patterns PREPEND ${web}/)
file(GLOB pages CONFIGURE_DEPENDS ${patterns})
list(JOIN pages "," names)
string(REPLACE "${web}/" "" names "${names}")
add_custom_command(
  OUTPUT pages.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/pages.cpp -DNAMES=${names}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${pages} embed.cmake
  WORKING_DIRECTORY ${web})

earfield_layer(pages SOURCES sites.cpp USES text)
target_sources(earfield_pages PRIVATE pages.cpp)
