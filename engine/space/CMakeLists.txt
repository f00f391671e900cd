earfield_layer(space SOURCES directions.cpp mic_array.cpp rotation.cpp shoebox.cpp)
