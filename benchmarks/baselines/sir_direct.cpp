// Gillespie's direct method for a closed SIR epidemic, scalar C++ on one thread.
//
// build: g++ -std=c++17 -O3 -march=native sir_direct.cpp -o sir_direct
// usage: ./sir_direct PATHS
// Prints one JSON line; ns_per_event is user CPU time of the event loop.
#include <sys/resource.h>

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

namespace {

constexpr double BETA = 0.5, GAMMA = 0.25, S0 = 99900, I0 = 100, HORIZON = 200;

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

    INLINE double uniform() { return int64_t(next() >> 11) * 0x1p-53; }  // [0, 1)
};

// Marsaglia-Tsang ziggurat with 256 layers. One word per draw: bits 11..63 are the
// abscissa, bits 3..10 the layer; the generator's weak low bits are unused.
struct ZigguratTables {
    static constexpr double R = 7.69711747013104972, AREA = 0.0039496598225815571993;
    double edge[257], density[257], scale[256];

    ZigguratTables() {
        edge[0] = R + 1;
        edge[1] = R;
        for (int k = 2; k < 256; k++) edge[k] = -std::log(AREA / edge[k - 1] + std::exp(-edge[k - 1]));
        edge[256] = 0;
        for (int k = 0; k <= 256; k++) density[k] = std::exp(-edge[k]);
        for (int k = 0; k < 256; k++) scale[k] = edge[k] * 0x1p-53;
    }
} const zig;

INLINE double exponential(Xoshiro256Plus& rng) {
    for (;;) {
        const uint64_t word = rng.next();
        const unsigned k = word >> 3 & 255;
        const double x = int64_t(word >> 11) * zig.scale[k];
        if (__builtin_expect(x < zig.edge[k + 1], 1)) return x;
        if (k == 0) return zig.R - std::log(1 - rng.uniform());
        if (zig.density[k] + rng.uniform() * (zig.density[k + 1] - zig.density[k]) < std::exp(-x)) return x;
    }
}

// Returns the number recovered at the horizon, and adds the path's events to the count.
double simulate(uint64_t path, long& events) {
    Xoshiro256Plus rng(path);
    double s = S0, i = I0, t = 0;
    while (i > 0) {
        const double infection = BETA / (S0 + I0) * s * i, total = infection + GAMMA * i;
        t += exponential(rng) / total;
        if (t > HORIZON) break;
        if (rng.uniform() * total < infection) {
            s--;
            i++;
        } else {
            i--;
        }
    }
    const double recovered = S0 + I0 - s - i;
    events += long(S0 - s + recovered);
    return recovered;
}

double user_seconds() {
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_utime.tv_sec + 1e-6 * usage.ru_utime.tv_usec;
}

}  // namespace

int main(int argc, char** argv) {
    const int paths = argc == 2 ? std::atoi(argv[1]) : 0;
    if (paths < 1) {
        std::fputs("usage: sir_direct PATHS   (PATHS >= 1)\n", stderr);
        return 2;
    }

    long events = 0;
    double recovered = 0;
    const double start = user_seconds();
    for (int path = 0; path < paths; path++) recovered += simulate(path, events);
    const double seconds = user_seconds() - start;

    std::printf("{\"peer\": \"c++ direct method\", \"paths\": %d, \"events\": %ld, \"ns_per_event\": %.3f, \"mean_recovered\": %.2f}\n",
                paths, events, seconds * 1e9 / events, recovered / paths);
}
