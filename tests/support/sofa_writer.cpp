#include "tests/support/sofa_writer.h"

#include <hdf5.h>

namespace earfield::test {
namespace {

void add_text(hid_t file, const char* name, const std::string& text) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, text.size());
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  H5Awrite(attribute, type, text.data());
  for (const hid_t id : {attribute, space, type}) H5Idec_ref(id);
}

void add_table(hid_t file, const char* name, const std::vector<hsize_t>& shape, hid_t type,
               const void* values) {
  const hid_t space = H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr);
  const hid_t table = H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(table, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
  for (const hid_t id : {table, space}) H5Idec_ref(id);
}

}  // namespace

std::string write_sofa(const std::string& path, const SofaResponses& set,
                       const std::string& convention, const std::string& data_type) {
  const hid_t file = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  add_text(file, "Conventions", "SOFA");
  add_text(file, "SOFAConventions", convention);
  add_text(file, "DataType", data_type);
  const hsize_t count = set.directions.size();
  const hsize_t receivers = set.receivers();
  const hsize_t taps = set.responses.width();
  add_table(file, "Data.IR", {count, receivers, taps}, H5T_NATIVE_FLOAT, set.responses[0]);
  add_table(file, "Data.Delay", {count, receivers}, H5T_NATIVE_DOUBLE, set.delays.data());
  add_table(file, "Data.SamplingRate", {1}, H5T_NATIVE_DOUBLE, &set.rate);
  add_table(file, "SourcePosition", {count, 3}, H5T_NATIVE_DOUBLE, set.directions.data());
  H5Fclose(file);
  return path;
}

}  // namespace earfield::test
