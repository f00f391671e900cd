#pragma once

#include <memory>

#include "engine/graph/arguments.h"
#include "hrtf/hrir_set.h"

namespace earfield {

/// The `hrtf` parameter, for everything that has a head in it.
inline Parameter hrtf_parameter() {
  return {.name = "hrtf",
          .form = Form::file,
          .help = "A SOFA file of the SimpleFreeFieldHRIR convention. Unset, the MIT KEMAR."};
}

inline std::shared_ptr<const HrirSet> chosen_hrirs(const Arguments& args, double rate) {
  try {
    return HrirSet::load(args.has("hrtf") ? args.file("hrtf") : default_sofa(), rate);
  } catch (const UserError& error) {
    args.refuse("hrtf", error.what());
  }
}

}  // namespace earfield
