earfield_layer(graph
  SOURCES aligner.cpp arguments.cpp compile.cpp conversion.cpp document.cpp graph.cpp parallel_scheduler.cpp
          parameter.cpp plan.cpp registry.cpp scheduler.cpp setup.cpp step.cpp stock.cpp stream.cpp
          value.cpp wiring.cpp yaml.cpp
  USES dsp io space text
  HIDES PkgConfig::yaml-cpp TBB::tbb)
