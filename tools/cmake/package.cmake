# What `cmake --install` and `cpack` deliver, beside the library.

# The program looks for its stock at ../share/earfield.
install(TARGETS earfield earfield-faust DESTINATION bin COMPONENT program)
install(DIRECTORY graphs/ DESTINATION share/earfield COMPONENT program)
install(FILES README.md LICENSE TYPE DOC COMPONENT program)
# These libraries are compiled in, or set the licence, so their notices go with the binaries: docs/notices.md.
foreach(package dpf-source faust libcli11-dev libcpp-httplib-dev libeigen3-dev libfftw3-dev libfmt-dev
                libtbb-dev libzita-resampler-dev nlohmann-json3-dev pybind11-dev)
  install(FILES /usr/share/doc/${package}/copyright RENAME ${package}
          DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices OPTIONAL COMPONENT program)
endforeach()
install(DIRECTORY docs tools/library/examples TYPE DOC COMPONENT program)

function(earfield_generate what file destination)
  set(output ${PROJECT_BINARY_DIR}/generated-${what})
  add_custom_command(OUTPUT ${output} DEPENDS earfield COMMAND earfield generate ${what} > ${output})
  add_custom_target(generate_${what} ALL DEPENDS ${output})
  install(FILES ${output} RENAME ${file} DESTINATION ${destination})
endfunction()
earfield_generate(schema graph.schema.json share/earfield)
earfield_generate(man earfield.1 ${CMAKE_INSTALL_MANDIR}/man1)
earfield_generate(completion earfield share/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME earfield)
set(CPACK_PACKAGE_CONTACT "The Earfield project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Turns microphone-array audio into head-tracked 3-D sound")
set(CPACK_PACKAGE_DESCRIPTION "A node-graph engine for files, live rigs and studies.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
# They bring Faust's standard library, the default HRTF set, and the stock scenes' speech.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "faust-common, libmysofa1")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR}/lib)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, graphviz, pocketsphinx-testdata, python3-numpy, xdg-utils")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "jackd2, libfmt-dev")
get_property(CPACK_EARFIELD_HAS_WEB GLOBAL PROPERTY EARFIELD_HAS_WEB)
if(TARGET python AND TARGET plugins)
  set(CPACK_EARFIELD_HAS_HOSTS ON)
endif()
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/check_package.cmake)
include(CPack)
