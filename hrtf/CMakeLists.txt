earfield_layer(hrtf
  SOURCES equalisation.cpp hrir_set.cpp hrtf_convolver.cpp hrtf_spectra.cpp onsets.cpp sofa.cpp
          sphere_mesh.cpp
  USES dsp io space text
  HIDES PkgConfig::qhull_r)
set_property(SOURCE sofa.cpp PROPERTY COMPILE_DEFINITIONS
             EARFIELD_DEFAULT_SOFA="${EARFIELD_DEFAULT_SOFA}")
