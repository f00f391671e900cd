earfield_layer(dsp
  SOURCES convolve.cpp convolver.cpp fft.cpp float_hygiene.cpp fractional_delay.cpp limiter.cpp resample.cpp stft.cpp
  USES faust
  HIDES PkgConfig::fftw3f PkgConfig::soxr)
