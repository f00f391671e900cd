#pragma once

#include "tools/lab/listening/answers.h"
#include "tools/lab/listening/stimuli.h"

namespace earfield {

/// A report's section on a study's listening tests. Only answers about
/// clips whose `named_mark` is among `marks` count.
std::string listening_html(std::vector<Answer> answers, const std::set<std::string>& marks);

}  // namespace earfield
