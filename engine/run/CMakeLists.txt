earfield_layer(run SOURCES render.cpp USES graph io)
