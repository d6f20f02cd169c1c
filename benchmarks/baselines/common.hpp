// The random numbers and the clock of the C++ baselines.
#pragma once

#include <sys/resource.h>

#include <cmath>
#include <cstdint>

namespace {

#define INLINE inline __attribute__((always_inline))

struct Xoshiro256Plus {
    uint64_t a, b, c, d;

    explicit Xoshiro256Plus(uint64_t seed)
        : a(splitmix(seed)), b(splitmix(seed)), c(splitmix(seed)), d(splitmix(seed)) {}

    static uint64_t splitmix(uint64_t& x) {
        uint64_t z = x += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }

    INLINE uint64_t next() {
        const uint64_t result = a + d, t = b << 17;
        c ^= a; d ^= b; b ^= c; a ^= d; c ^= t;
        d = d << 45 | d >> 19;
        return result;
    }

    INLINE double uniform() { return (int64_t(next() >> 11) + 1) * 0x1p-53; }  // (0, 1]
};

// Marsaglia-Tsang ziggurat with 256 layers. One word per draw: bits 11..63 are a
// signed abscissa, bits 3..10 the layer; the generator's weak low bits are unused.
struct ZigguratTables {
    static constexpr double R = 3.6541528853610088, AREA = 0.00492867323399;
    double edge[257], density[257], scale[256];

    ZigguratTables() {
        const auto f = [](double x) { return std::exp(-0.5 * x * x); };
        edge[0] = AREA / f(R);
        edge[1] = R;
        for (int k = 2; k < 256; k++) edge[k] = std::sqrt(-2 * std::log(AREA / edge[k - 1] + f(edge[k - 1])));
        edge[256] = 0;
        for (int k = 0; k <= 256; k++) density[k] = f(edge[k]);
        for (int k = 0; k < 256; k++) scale[k] = edge[k] * 0x1p-52;
    }
} const zig;

struct ZigguratNormal {
    Xoshiro256Plus rng{1};

    INLINE double operator()() {
        for (;;) {
            const uint64_t word = rng.next();
            const unsigned k = word >> 3 & 255;
            const double x = (int64_t(word) >> 11) * zig.scale[k];
            if (__builtin_expect(std::fabs(x) < zig.edge[k + 1], 1)) return x;
            if (k == 0) {
                double t, y;
                do {
                    t = -std::log(rng.uniform()) / zig.R;
                    y = -std::log(rng.uniform());
                } while (2 * y < t * t);
                return std::copysign(zig.R + t, x);
            }
            const double y = zig.density[k] + rng.uniform() * (zig.density[k + 1] - zig.density[k]);
            if (y < std::exp(-0.5 * x * x)) return x;
        }
    }
};

double user_seconds() {
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_utime.tv_sec + 1e-6 * usage.ru_utime.tv_usec;
}

}  // namespace
