// Kouyaté and N'zi's Fig. 3 (SIRS with a distributed delay of 500 steps), Euler-Maruyama,
// scalar C++ on one thread. The window is a running sum by the trapezoid rule, rebuilt once
// a window so that it keeps its precision.
//
// build: g++ -std=c++17 -O3 -march=native delay.cpp -o delay
// usage: ./delay PATHS
// Prints one JSON line; ns_per_path_step is user CPU time of the stepping loop.
#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "common.hpp"

namespace {

constexpr double L = 5, MU1 = 0.2, MU2 = 0.21, MU3 = 0.2, BETA = 0.2, GAMMA = 0.1, NU = 0.01, SIGMA = 0.01;
constexpr double DT = 0.01, H = 0.1;  // H = sqrt(DT)
constexpr int WINDOW = 500, STEPS = 50000;

double final_infected(ZigguratNormal& normal) {
    double s = 15, i = 5, r = 0;
    double past[WINDOW];
    std::fill(past, past + WINDOW, i / (1 + i));
    for (int window = 0; window < STEPS / WINDOW; window++) {
        double sum = 0;
        for (const double g : past) sum += g;
        for (double& slot : past) {
            const double newest = i / (1 + i), change = newest - slot;
            const double infected = (sum + 0.5 * change) * (s * (BETA * DT / WINDOW + SIGMA * H / WINDOW * normal() * i));
            sum += change;
            slot = newest;
            s = s * (1 - MU1 * DT) + L * DT + NU * DT * r - infected;
            r = r * (1 - (MU3 + NU) * DT) + GAMMA * DT * i;
            i = i * (1 - (MU2 + GAMMA) * DT) + infected;
        }
    }
    return i;
}

}  // namespace

int main(int argc, char** argv) {
    const int paths = argc == 2 ? std::atoi(argv[1]) : 0;
    if (paths < 1) {
        std::fputs("usage: delay PATHS   (PATHS >= 1)\n", stderr);
        return 2;
    }

    ZigguratNormal normal;
    double mean = 0;
    const double start = user_seconds();
    for (int path = 0; path < paths; path++) mean += final_infected(normal) / paths;
    const double seconds = user_seconds() - start;

    std::printf("{\"peer\": \"c++ delay\", \"paths\": %d, \"ns_per_path_step\": %.3f, \"mean_infected\": %.6f}\n",
                paths, seconds * 1e9 / paths / STEPS, mean);
}
