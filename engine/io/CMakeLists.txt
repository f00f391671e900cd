earfield_layer(io
  SOURCES array_file.cpp audio_device.cpp motion_file.cpp osc.cpp pending_file.cpp sound_reader.cpp
          sound_writer.cpp table.cpp udp_port.cpp
  USES dsp space text
  HIDES PkgConfig::liblo PkgConfig::rtaudio PkgConfig::sndfile ${CMAKE_DL_LIBS})
