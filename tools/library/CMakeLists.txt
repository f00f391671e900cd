earfield_layer(library SOURCES engine.cpp score.cpp USES lab)
file(RELATIVE_PATH stock ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR}/earfield)
target_compile_definitions(earfield_library PRIVATE EARFIELD_STOCK_FROM_LIBRARY="${stock}")
target_include_directories(earfield_library PUBLIC .)

# libearfield: the same, exporting only what the installed headers declare. The layers that those
# come from are linked whole, since nothing else may call some of it.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_library(earfield_shared SHARED)
foreach(layer dsp graph library space text)
  target_sources(earfield_shared PRIVATE $<TARGET_OBJECTS:earfield_${layer}>)
endforeach()
target_link_libraries(earfield_shared PUBLIC fmt::fmt PRIVATE earfield_library)
target_link_options(earfield_shared PRIVATE LINKER:--version-script=${exports})
set_property(TARGET earfield_shared PROPERTY LINK_DEPENDS ${exports})
target_compile_features(earfield_shared PUBLIC cxx_std_20)
target_include_directories(earfield_shared PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR};${PROJECT_SOURCE_DIR}>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR};${CMAKE_INSTALL_INCLUDEDIR}/earfield/parts>")
# Before 1.0 the layout of a class may change with any minor version.
set_target_properties(earfield_shared PROPERTIES
  OUTPUT_NAME earfield EXPORT_NAME earfield VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# What earfield/*.h include. All else is private.
set(parts
  engine/dsp/bands.h engine/dsp/fade.h engine/dsp/fft.h engine/dsp/rows.h engine/dsp/stft.h
  engine/dsp/workers.h engine/graph/arguments.h engine/graph/node.h engine/graph/parameter.h
  engine/graph/processor.h engine/graph/resources.h engine/graph/setup.h engine/graph/stock.h
  engine/graph/stream.h engine/graph/threads.h engine/graph/tick.h
  engine/graph/value.h engine/io/file_stamp.h engine/space/directivity.h engine/space/mic_array.h
  engine/space/place.h engine/space/pose.h engine/space/rotation.h engine/space/timeline.h
  engine/space/vec3.h engine/text/units.h engine/text/user_error.h engine/text/words.h
  faust/kernels.h)
foreach(part ${parts})
  get_filename_component(folder ${part} DIRECTORY)
  install(FILES ${PROJECT_SOURCE_DIR}/${part} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/earfield/parts/${folder})
endforeach()
install(DIRECTORY earfield TYPE INCLUDE)
install(TARGETS earfield_shared EXPORT Earfield)

include(CMakePackageConfigHelpers)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/Earfield)
write_basic_package_version_file(EarfieldConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT Earfield NAMESPACE Earfield:: FILE EarfieldTargets.cmake DESTINATION ${config})
install(FILES EarfieldConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/EarfieldConfigVersion.cmake DESTINATION ${config})
