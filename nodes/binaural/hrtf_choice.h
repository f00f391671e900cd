#pragma once

#include <memory>

#include "engine/graph/arguments.h"
#include "hrtf/hrir_set.h"
#include "hrtf/sofa.h"

namespace earfield {

/// `hrtf` and `equalise`, for everything that has a head in it.
inline Parameters hrtf_parameters() {
  return {{.name = "hrtf",
           .form = Form::file,
           .help = "A SOFA file, or one of HeSuVi's WAVs. Unset, the MIT KEMAR."},
          {.name = "equalise",
           .form = Form::flag,
           .help = "Diffuse-field equalises the set, to -3 dB in each ear, and extends its bass. "
                   "Unset, only if no 'hrtf' is named."}};
}

/// An HrirSet or, for what can play a room's responses too, an HrirBank.
template <class Hrirs = HrirSet>
std::shared_ptr<const Hrirs> chosen_hrirs(const Arguments& args, double rate) {
  using enum HrirSet::Equalisation;
  const bool equalise = args.has("equalise") ? args.flag("equalise") : !args.has("hrtf");
  try {
    return Hrirs::load({args.resources(), args.has("hrtf") ? args.file("hrtf") : default_sofa()},
                       rate, equalise ? diffuse_field : none);
  } catch (const UserError& error) {
    args.refuse("hrtf", error.what());
  }
}

}  // namespace earfield
