#include "tools/cli/browser_flags.h"

#include "tools/cli/console.h"
#include "tools/cli/web_files.h"

namespace earfield {

std::vector<Option> server_options(const std::string& name, WebServer::Options& server) {
  return {{.names = "--" + name + "-port",
           .target = &server.port,
           .value_name = "N",
           .help = fmt::format("Its port ({})", server.port),
           .most = 65535},
          {"--" + name + "-listen", &server.address, "ADDRESS",
           "Where it listens (127.0.0.1); any other address needs a token"},
          {"--" + name + "-token", &server.token, "TEXT",
           "That token (a random one, printed in the address)"}};
}

std::vector<Option> BrowserFlags::options() {
  std::vector<Option> all{{"--panel", &panel_wanted_, "",
                           "Serves a control panel to a browser, which can also play the output"}};
  std::ranges::copy(server_options("panel", panel), std::back_inserter(all));
  all.push_back({"--panel-edit", &editable, "", "Lets it edit the graph, and save its file"});
  all.push_back({"--audience", &audience_wanted_, "",
                 "Serves a page on which each listener turns their own head"});
  std::ranges::copy(server_options("audience", audience), std::back_inserter(all));
  std::ranges::copy(transport.options(), std::back_inserter(all));
  all.insert(
      all.end(),
      {{"--https", &https_, "", "Serves both by HTTPS, as the audience always is off loopback"},
       {"--certificate", &chain_, "PEM", "The same, with this certificate (a self-signed one)"},
       {"--key", &key_, "PEM", "Its private key, if that has a file of its own"}});
  return all;
}

bool BrowserFlags::has_audience() const {
  return audience_wanted_ || audience != kAudience || transport != TransportOptions();
}

void BrowserFlags::settle() {
  if (has_audience() && !has_web_parts()) fail("{}", lacking_web_parts("--audience"));
  if (chain_.empty() && !key_.empty()) fail("--key goes with --certificate");
  const bool both = https_ || !chain_.empty();
  if (both && !has_panel() && !has_audience())
    fail("--https and --certificate go with --panel or --audience");
  // Away from loopback, a browser gives a plain page no AudioWorklet and no sensors.
  if (!both && (!has_audience() || is_loopback(audience.address))) return;
  const Certificate certificate = chain_.empty()
                                      ? Certificate::self_signed()
                                      : Certificate{chain_, key_.empty() ? chain_ : key_};
  audience_certificate = certificate;
  if (both) panel_certificate = certificate;
  if (chain_.empty())
    print_note("The certificate is self-signed, so each browser warns once. Its SHA-256 is " +
               certificate.fingerprint());
}

}  // namespace earfield
