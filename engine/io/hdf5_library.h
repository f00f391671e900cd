#pragma once

#include <mutex>

#include <hdf5.h>

namespace earfield {

/// While it lives, this thread has the HDF5 library, which prints no errors and loads no filter
/// plug-ins. The host may use that library too, as h5py does, so its settings are put back.
class Hdf5Library {
 public:
  Hdf5Library() : lock_(mutex_) {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    H5PLget_loading_state(&plugins_);
    H5PLset_loading_state(0);
  }
  ~Hdf5Library() {
    H5PLset_loading_state(plugins_);
    H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_);
  }
  Hdf5Library(const Hdf5Library&) = delete;
  Hdf5Library& operator=(const Hdf5Library&) = delete;

  /// For a file that is in memory: the library refuses a name that opens on the disk.
  static constexpr const char* kImageName = "/dev/null/image";

 private:
  /// Not every build of the library is thread-safe.
  static inline std::mutex mutex_;

  std::lock_guard<std::mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
  unsigned plugins_ = 0;
};

/// Owns an identifier of any kind, which may be invalid.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) {}
  ~Hdf5Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

}  // namespace earfield
