// Gillespie's direct method for a closed SIR epidemic, scalar C++ on one thread.
//
// build: g++ -std=c++17 -O3 -march=native sir_direct.cpp -o sir_direct
// usage: ./sir_direct PATHS
// Prints one JSON line; ns_per_event is user CPU time of the event loop.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "common.hpp"

namespace {

constexpr double BETA = 0.5, GAMMA = 0.25, S0 = 99900, I0 = 100, HORIZON = 200;

// Marsaglia-Tsang ziggurat with 256 layers. One word per draw: bits 11..63 are the
// abscissa, bits 3..10 the layer; the generator's weak low bits are unused.
struct ExponentialTables {
    static constexpr double R = 7.69711747013104972, AREA = 0.0039496598225815571993;
    double edge[257], density[257], scale[256];

    ExponentialTables() {
        edge[0] = R + 1;
        edge[1] = R;
        for (int k = 2; k < 256; k++) edge[k] = -std::log(AREA / edge[k - 1] + std::exp(-edge[k - 1]));
        edge[256] = 0;
        for (int k = 0; k <= 256; k++) density[k] = std::exp(-edge[k]);
        for (int k = 0; k < 256; k++) scale[k] = edge[k] * 0x1p-53;
    }
} const layers;

INLINE double exponential(Xoshiro256Plus& rng) {
    for (;;) {
        const uint64_t word = rng.next();
        const unsigned k = word >> 3 & 255;
        const double x = int64_t(word >> 11) * layers.scale[k];
        if (__builtin_expect(x < layers.edge[k + 1], 1)) return x;
        if (k == 0) return layers.R - std::log(rng.uniform());
        if (layers.density[k] + rng.uniform() * (layers.density[k + 1] - layers.density[k]) < std::exp(-x)) return x;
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
        if (rng.uniform() * total <= infection) {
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
