// The part of the vector baseline that is the same for every model: a path in each lane of the widest
// vector, in f32. It uses the vector extensions of GCC and Clang.
#include "runtime.hpp"

#if defined(__AVX512F__)
constexpr int LANES = 16;
#elif defined(__AVX2__)
constexpr int LANES = 8;
#else
constexpr int LANES = 4;
#endif

typedef float Reals __attribute__((vector_size(4 * LANES)));
typedef int32_t Masks __attribute__((vector_size(4 * LANES)));
typedef uint32_t Words __attribute__((vector_size(4 * LANES)));

inline Reals all(float value) { return Reals{} + value; }
inline Reals realsOf(Masks whole) { return __builtin_convertvector(whole, Reals); }
inline Masks wholeOf(Reals value) { return __builtin_convertvector(value, Masks); }

inline bool any(Masks mask) {
  int32_t bits = 0;
  for (int lane = 0; lane < LANES; lane++) bits |= mask[lane];
  return bits != 0;
}

inline Reals rootOf(Reals x) {
  for (int lane = 0; lane < LANES; lane++) x[lane] = __builtin_sqrtf(x[lane]);
  return x;
}

// From the exponent's bits and four terms of atanh.
inline Reals logOf(Reals x) {
  const Masks exponent = ((Masks)x - 0x3f3504f3) >> 23;
  const Reals fraction = (Reals)((Masks)x - (exponent << 23));
  const Reals s = (fraction - 1) / (fraction + 1), z = s * s;
  return realsOf(exponent) * 0.69314718f + s * (2 + z * (2.f / 3 + z * (2.f / 5 + z * (2.f / 7))));
}

// e^-x, for x from 0 to 80.
inline Reals decayOf(Reals x) {
  const Masks halvings = wholeOf(x * 1.44269504f + 0.5f);
  const Reals r = realsOf(halvings) * 0.69314718f - x;
  const Reals series = 1 + r * (1 + r * (0.5f + r * (1.f / 6 + r * (1.f / 24 + r * (1.f / 120 + r * (1.f / 720))))));
  return (Reals)((Masks)series - (halvings << 23));
}

// xoshiro128++ (Blackman and Vigna 2021) in each lane.
struct LaneRandom {
  Words s[4];

  explicit LaneRandom(Random& seeder) {
    for (Words& words : s)
      for (int lane = 0; lane < LANES; lane++) words[lane] = uint32_t(seeder.uniform() * 0x1p32);
  }

  static Words rotated(Words x, int by) { return (x << by) | (x >> (32 - by)); }

  // Never 0 or 1.
  Reals uniform() {
    const Words bits = rotated(s[0] + s[3], 7) + s[0];
    const Words shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotated(s[3], 11);
    return realsOf((Masks)((bits >> 8) | 1)) * 0x1p-24f;
  }

  // By inversion below a mean of 16, and beyond by the expansion of Giles (2016).
  Reals poisson(Reals mean) {
    const Reals u = uniform();
    const Masks isLarge = mean >= 16;
    Reals count{};
    const Reals small = isLarge ? all(0) : mean;
    if (any(u < small)) {
      Reals mass = decayOf(small), tail = 1 - mass;
      for (int k = 0; k < 64 && any(u < tail);) {
        for (int term = 0; term < 4; term++) {
          count = u < tail ? count + 1 : count;
          mass *= small * (1.f / ++k);
          tail -= mass;
        }
      }
    }
    if (!any(isLarge)) return count;
    const Reals w = normalOf(u), root = rootOf(isLarge ? mean : all(16));
    const Reals large = mean + root * w + 1.f / 3 + w * w * (1.f / 6) - w * (2 + w * w) * (1.f / 72) / root;
    return isLarge ? realsOf(wholeOf(large)) : count;
  }

  // Wichura's PPND7 (1988).
  static Reals normalOf(Reals u) {
    const Reals tail = u < 0.5f ? u : 1 - u, depth = 0.5f - tail;
    const Reals r = 0.180625f - depth * depth, s = rootOf(-logOf(tail)) - 1.6f;
    const Masks isCentral = depth <= 0.425f;
    const Reals above = isCentral ? depth * (((59.109375f * r + 159.29113f) * r + 50.434272f) * r + 3.3871327f)
                                  : ((0.17023821f * s + 1.3067285f) * s + 2.7568154f) * s + 1.4234373f;
    const Reals below = isCentral ? ((67.187564f * r + 78.757758f) * r + 17.895169f) * r + 1
                                  : (0.12021133f * s + 0.73700164f) * s + 1;
    return u < 0.5f ? -above / below : above / below;
  }
};
