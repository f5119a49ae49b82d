// The part of the baseline that is the same for every model: random numbers, timing and output.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>

// xoshiro256++ (Blackman and Vigna 2021), seeded by SplitMix64.
struct Random {
  uint64_t s[4];

  explicit Random(uint64_t seed) {
    for (uint64_t& word : s) {
      uint64_t z = (seed += 0x9e3779b97f4a7c15);
      z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
      z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
      word = z ^ (z >> 31);
    }
  }

  static uint64_t rotated(uint64_t x, int by) { return (x << by) | (x >> (64 - by)); }

  // Never 0 or 1.
  double uniform() {
    const uint64_t bits = rotated(s[0] + s[3], 23) + s[0];
    const uint64_t shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotated(s[3], 45);
    return int64_t((bits >> 11) | 1) * 0x1p-53;
  }

  double poisson(double mean) {
    if (mean <= 0) return 0;
    return mean < 10 ? byInversion(mean) : byRejection(mean);
  }

  double byInversion(double mean) {
    double left = uniform(), mass = std::exp(-mean), k = 0;
    while (left > mass && k < 200) {
      left -= mass;
      mass *= mean / ++k;
    }
    return k;
  }

  // Transformed rejection with a squeeze (Hörmann 1993).
  double byRejection(double mean) {
    const double b = 0.931 + 2.53 * std::sqrt(mean), a = -0.059 + 0.02483 * b;
    const double squeeze = 0.9277 - 3.6224 / (b - 2);
    for (int attempt = 0; attempt < 1000; attempt++) {
      const double u = uniform() - 0.5, v = uniform(), edge = 0.5 - std::fabs(u);
      const double k = std::floor((2 * a / edge + b) * u + mean + 0.43);
      if (edge >= 0.07 && v <= squeeze) return k;
      if (k < 0 || (edge < 0.013 && v > edge)) continue;
      const double hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
      if (std::log(v * hat) <= k * std::log(mean) - mean - std::lgamma(k + 1)) return k;
    }
    std::abort();
  }
};

// What the paths so far have given.
struct Totals {
  uint64_t paths = 0, steps = 0;
  double sum = 0, squares = 0;

  void add(double value) {
    paths++;
    sum += value;
    squares += value * value;
  }
};

// Calls `work` for so many CPU seconds. It counts its steps, and adds the observable of each path that ends.
template <class Work>
int timePaths(double seconds, Work work) {
  Totals totals;
  double spent = 0;
  const std::clock_t start = std::clock();
  while (spent < seconds) {
    // Reading the clock costs as much as dozens of steps, so it is done seldom.
    for (const uint64_t pause = totals.steps + totals.paths + 1000000; totals.steps + totals.paths < pause;) work(totals);
    spent = double(std::clock() - start) / CLOCKS_PER_SEC;
  }
  const double mean = totals.sum / totals.paths, variance = std::fmax(0, totals.squares / totals.paths - mean * mean);
  std::printf(R"({"paths":%llu,"steps":%llu,"seconds":%.17g,"mean":%.17g,"variance":%.17g})",
              (unsigned long long)totals.paths, (unsigned long long)totals.steps, spent, mean, variance);
  return 0;
}
