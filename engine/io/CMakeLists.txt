earfield_layer(io
  SOURCES array_file.cpp motion_file.cpp pending_file.cpp sound_reader.cpp sound_writer.cpp
          table.cpp
  USES dsp space text
  HIDES PkgConfig::sndfile)
