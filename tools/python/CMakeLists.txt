# The Python package, whole in the build's python/earfield. setup.py makes a wheel of it.
if(NOT EARFIELD_PYTHON)
  return()
endif()
# The system's, whose NumPy comes as a package too, unless another is named.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the module is for")
endif()
find_package(Python 3.10 COMPONENTS Interpreter Development.Module QUIET)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  earfield_lacks(EARFIELD_PYTHON "The Python package needs the headers of Python 3.10 or later, and pybind11")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/earfield)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(earfield_python MODULE WITH_SOABI ${sources})
target_link_libraries(earfield_python PRIVATE earfield_library earfield_studies pybind11::headers)
target_link_options(earfield_python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(earfield_python PROPERTIES
  OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ${EARFIELD_UNITY}
  UNITY_BUILD_BATCH_SIZE 0
  CXX_VISIBILITY_PRESET hidden)
# Only the copying of arrays is hot.
set_property(SOURCE arrays.cpp PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
target_compile_options(earfield_python PRIVATE ${EARFIELD_COLD_CODE})
add_dependencies(earfield_python earfield)

# The package looks for the programs and the stock within itself.
file(GLOB modules CONFIGURE_DEPENDS earfield/*.py earfield/*.pyi earfield/py.typed)
file(MAKE_DIRECTORY ${package}/bin ${package}/share)
foreach(file ${modules})
  get_filename_component(name ${file} NAME)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
set(inner bin/earfield bin/earfield-faust share/earfield)
foreach(path ${inner})
  string(REGEX REPLACE "^bin/" "" built ${path})
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/${built} ${package}/${path} SYMBOLIC)
endforeach()

set(generated ${package}/nodes.py ${package}/stock.py)
file(GLOB graphs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/graphs/*.yaml)
add_custom_command(OUTPUT ${generated} DEPENDS earfield_python signatures.py ${graphs}
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/signatures.py ${package})
add_custom_target(python ALL DEPENDS ${generated})

set(EARFIELD_PYTHON_DESTINATION lib/python3/dist-packages/earfield CACHE STRING
    "Where the Python package goes, under the prefix; '.' makes it the prefix, as in a wheel")
set(destination ${EARFIELD_PYTHON_DESTINATION})
install(TARGETS earfield_python DESTINATION ${destination} COMPONENT python)
install(FILES ${modules} ${generated} DESTINATION ${destination} COMPONENT python)
if(NOT destination STREQUAL ".")
  foreach(path ${inner})
    get_filename_component(folder ${path} DIRECTORY)
    file(RELATIVE_PATH target /prefix/${destination}/${folder} /prefix/${path})
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/links/${folder})
    file(CREATE_LINK ${target} ${CMAKE_CURRENT_BINARY_DIR}/links/${path} SYMBOLIC)
  endforeach()
  install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/links/ DESTINATION ${destination} COMPONENT python)
endif()
