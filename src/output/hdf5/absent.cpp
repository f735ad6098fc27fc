// Takes the place of hdf5.cpp in a build with KILOPOST_HDF5=OFF.
#include <stdexcept>

#include "kilopost/output/hdf5.hpp"

namespace kilopost {
namespace {

[[noreturn]] void refuse() { throw std::runtime_error("this build has no HDF5"); }

}  // namespace

bool hdf5_available() { return false; }

struct Hdf5Writer::File {};
Hdf5Writer::Hdf5Writer(const World&, const std::filesystem::path&, const Hdf5Contents&) {
  refuse();
}
Hdf5Writer::~Hdf5Writer() = default;
void Hdf5Writer::write(std::size_t, std::int64_t, std::span<const std::byte>) { refuse(); }
void Hdf5Writer::close() { refuse(); }

struct Hdf5Reader::File {};
Hdf5Reader::Hdf5Reader(const std::filesystem::path&) { refuse(); }
Hdf5Reader::~Hdf5Reader() = default;
std::int64_t Hdf5Reader::format() const { refuse(); }
std::int64_t Hdf5Reader::rows(const std::string&) const { refuse(); }
void Hdf5Reader::read(const Hdf5Array&, std::int64_t, std::span<std::byte>) const { refuse(); }

}  // namespace kilopost
