#include "tools/server/certificate.h"

#include <array>
#include <random>

#include <arpa/inet.h>
#include <fmt/format.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "engine/io/pending_file.h"
#include "engine/text/user_error.h"
#include "tools/server/gate.h"

namespace earfield {
namespace {

template <class T, auto Free>
using Owned = std::unique_ptr<T, std::integral_constant<decltype(Free), Free>>;
using OwnedCertificate = Owned<X509, X509_free>;

constexpr long kDaySeconds = 24L * 60 * 60;
/// Apple's browsers refuse one that lasts much longer.
constexpr long kValidDays = 390;

/// Null if there is none.
OwnedCertificate first_certificate(const std::filesystem::path& file) {
  const Owned<BIO, BIO_free> in(BIO_new_file(file.c_str(), "r"));
  return OwnedCertificate(in ? PEM_read_bio_X509(in.get(), nullptr, nullptr, nullptr) : nullptr);
}

OwnedCertificate required_certificate(const std::filesystem::path& file) {
  OwnedCertificate certificate = first_certificate(file);
  if (!certificate) fail("cannot read a certificate from {}; it should be PEM", file.string());
  return certificate;
}

std::filesystem::path state_folder() {
  for (const auto& [variable, below] :
       {std::pair("XDG_STATE_HOME", ""), {"HOME", ".local/state"}}) {
    if (const char* folder = std::getenv(variable); folder != nullptr && *folder == '/')
      return std::filesystem::path(folder) / below / "earfield";
  }
  fail("HOME is not set, so there is nowhere to keep a certificate; give one with --certificate");
}

bool serves_for_a_week(const std::filesystem::path& file) {
  const OwnedCertificate kept = first_certificate(file);
  std::time_t then = std::time(nullptr) + 7 * kDaySeconds;
  return kept && X509_cmp_time(X509_get0_notAfter(kept.get()), &then) > 0;
}

/// The key, and then the certificate.
std::string new_pem() {
  const Owned<EVP_PKEY, EVP_PKEY_free> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
  const OwnedCertificate owned(X509_new());
  X509* certificate = owned.get();
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), std::random_device()() + 1ULL);
  X509_gmtime_adj(X509_getm_notBefore(certificate), -kDaySeconds);
  X509_gmtime_adj(X509_getm_notAfter(certificate), kValidDays * kDaySeconds);
  X509_set_pubkey(certificate, key.get());
  X509_NAME* subject = X509_get_subject_name(certificate);
  X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_ASC,
                             reinterpret_cast<const unsigned char*>("Earfield"), -1, -1, 0);
  X509_set_issuer_name(certificate, subject);
  std::string names = fmt::format("DNS:localhost,DNS:{0},DNS:{0}.local,IP:127.0.0.1", host_name());
  for (const std::string& address : network_addresses()) names += ",IP:" + address;
  for (const auto& [id, value] :
       {std::pair(NID_subject_alt_name, names.c_str()), {NID_ext_key_usage, "serverAuth"}}) {
    const Owned<X509_EXTENSION, X509_EXTENSION_free> extension(
        X509V3_EXT_conf_nid(nullptr, nullptr, id, value));
    X509_add_ext(certificate, extension.get(), -1);
  }
  const Owned<BIO, BIO_free> out(BIO_new(BIO_s_mem()));
  if (X509_sign(certificate, key.get(), EVP_sha256()) == 0 ||
      PEM_write_bio_PrivateKey(out.get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr) == 0 ||
      PEM_write_bio_X509(out.get(), certificate) == 0)
    fail("OpenSSL could not make a certificate; give one with --certificate");
  std::string pem(BIO_ctrl_pending(out.get()), '\0');
  BIO_read(out.get(), pem.data(), static_cast<int>(pem.size()));
  return pem;
}

}  // namespace

Certificate Certificate::self_signed() {
  const auto folder = state_folder() / "tls";
  const auto file = folder / "self-signed.pem";
  if (!serves_for_a_week(file)) {
    make_folder(folder);
    permissions(folder, std::filesystem::perms::owner_all);
    write_text(file, new_pem());
    permissions(file, std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
  }
  return {file, file};
}

Names Certificate::names() const {
  const Owned<GENERAL_NAMES, GENERAL_NAMES_free> listed(static_cast<GENERAL_NAMES*>(
      X509_get_ext_d2i(required_certificate(chain).get(), NID_subject_alt_name, nullptr, nullptr)));
  Names found;
  for (int i = 0; i < sk_GENERAL_NAME_num(listed.get()); ++i) {
    const GENERAL_NAME* name = sk_GENERAL_NAME_value(listed.get(), i);
    if (name->type == GEN_DNS)
      found.emplace_back(reinterpret_cast<const char*>(name->d.dNSName->data),
                         name->d.dNSName->length);
  }
  return found;
}

std::string Certificate::fingerprint() const {
  std::array<unsigned char, 32> digest{};
  X509_digest(required_certificate(chain).get(), EVP_sha256(), digest.data(), nullptr);
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

Names network_addresses() {
  ifaddrs* first = nullptr;
  getifaddrs(&first);
  const Owned<ifaddrs, freeifaddrs> owned(first);
  Names addresses;
  for (const ifaddrs* each = first; each != nullptr; each = each->ifa_next) {
    if (each->ifa_addr == nullptr || each->ifa_addr->sa_family != AF_INET ||
        (each->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING)
      continue;
    std::array<char, INET_ADDRSTRLEN> text{};
    addresses.emplace_back(
        inet_ntop(AF_INET, &reinterpret_cast<const sockaddr_in*>(each->ifa_addr)->sin_addr,
                  text.data(), text.size()));
  }
  return addresses;
}

}  // namespace earfield
