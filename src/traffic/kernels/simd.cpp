#include "kilopost/traffic/simd.hpp"

#ifdef KILOPOST_WIDE
#include <hwy/targets.h>
#endif

#include "kernels.hpp"

namespace kilopost {

std::string_view name_of(Simd simd) {
  if (simd == Simd::avx512) return "avx512";
  return simd == Simd::avx2 ? "avx2" : "scalar";
}

std::vector<Simd> supported_simd() {
  static const std::vector<Simd> supported = [] {
    std::vector<Simd> widths{Simd::scalar};
#ifdef KILOPOST_WIDE
    const auto targets = hwy::SupportedTargets();
    if ((targets & HWY_AVX2) != 0) widths.push_back(Simd::avx2);
    if ((targets & HWY_AVX3) != 0) widths.push_back(Simd::avx512);
#endif
    return widths;
  }();
  return supported;
}

const Kernels& kernels_for([[maybe_unused]] Simd simd) {
#ifdef KILOPOST_WIDE
  if (simd == Simd::avx512) return avx512::kernels();
  if (simd == Simd::avx2) return avx2::kernels();
#endif
  return scalar::kernels();
}

}  // namespace kilopost
