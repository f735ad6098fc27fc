// The vector widths for which the kernels are compiled.
#pragma once

#include <string_view>
#include <vector>

namespace kilopost {

enum class Simd { scalar, avx2, avx512 };
std::string_view name_of(Simd simd);
/// The vector widths that this processor runs, narrowest first.
std::vector<Simd> supported_simd();

}  // namespace kilopost
