#pragma once

#include <filesystem>

#include "engine/text/words.h"

namespace earfield {

/// A TLS certificate and its private key, as PEM files, which may be one and the same.
struct Certificate {
  std::filesystem::path chain;
  std::filesystem::path key;

  /// One that is signed by itself, for this machine's names and addresses. It is kept in the user's
  /// state folder, so that a browser has to be told only once to accept it. Throws UserError.
  static Certificate self_signed();

  // These throw UserError if it cannot be read.

  /// The host names that it is for.
  Names names() const;
  /// SHA-256, as browsers show it.
  std::string fingerprint() const;
};

/// The IPv4 addresses at which other machines may reach this one.
Names network_addresses();

}  // namespace earfield
