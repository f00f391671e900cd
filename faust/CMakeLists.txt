set(rows_kernels multiply multiply_add scale rectify dot1 dot2 dot4 weighted1 weighted2 weighted4
                 twin_dot crossfade ramp minimum reweigh)
set(spectra_kernels complex_dot1 complex_dot2 complex_dot4 power wiener track_minimum
                    subtract_noise correlate steer misfit butterfly pair_dot1 pair_dot2)
set(phases_kernels phase_difference unwrap_phase shift_phase)
set(strips_kernels multiply_add add_by_real add_by_imaginary inverse_pivot sum_difference blend
                   pair_covariance set_magnitude squash)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
foreach(family rows spectra phases strips)
  set(includes "")
  foreach(kernel ${${family}_kernels})
    set(class ${generated}/${family}/${kernel}.inc)
    add_custom_command(
      OUTPUT ${class}
      COMMAND ${CMAKE_COMMAND} -DFAUST=${FAUST} -DFAMILY=${family} -DKERNEL=${kernel}
              -DOUTPUT=${class} -P generate.cmake
      DEPENDS ${family}.dsp generate.cmake
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
      COMMENT "Generating the Faust kernel ${kernel}")
    list(APPEND classes ${class})
    string(APPEND includes "#include \"${family}/${kernel}.inc\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${generated}/${family}_classes.inc CONTENT "${includes}")
endforeach()
add_custom_target(faust_classes DEPENDS ${classes})

set(sets scalar baseline)
set(scalar_flags -fno-tree-vectorize)
set(scalar_lanes 1)
set(baseline_lanes 4)
set(avx2_lanes 8)
set(avx512_lanes 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND sets avx2 avx512)
  set(avx2_flags -mavx2 -mfma)
  set(avx512_flags -mavx2 -mfma -mavx512f -mavx512vl -mprefer-vector-width=512)
endif()

set_source_files_properties(kernels.cpp PROPERTIES COMPILE_OPTIONS -funroll-loops)
earfield_layer(faust SOURCES dispatch.cpp NEVER files threads)
foreach(set ${sets})
  add_library(kernels_${set} OBJECT kernels.cpp strips.cpp)
  add_dependencies(kernels_${set} faust_classes)
  target_include_directories(kernels_${set} PRIVATE ${PROJECT_SOURCE_DIR})
  target_include_directories(kernels_${set} SYSTEM PRIVATE ${generated})
  target_compile_definitions(kernels_${set} PRIVATE EARFIELD_SET=${set} EARFIELD_LANES=${${set}_lanes})
  # The relaxed arithmetic stays in these objects: elsewhere it would remove the checks for NaN.
  target_compile_options(kernels_${set} PRIVATE -O3 -ffinite-math-only -fno-signed-zeros
                         -fno-trapping-math -fno-math-errno -ffp-contract=fast ${${set}_flags})
  target_sources(earfield_faust PRIVATE $<TARGET_OBJECTS:kernels_${set}>)
endforeach()
