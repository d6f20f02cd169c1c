using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>The waits and marks of one process on one path: SplitMix64, drawn from only when something arrives.</summary>
internal struct ArrivalRandom(Fingerprint key)
{
    private ulong counter = key.Low;

    public double Next(MarkLaw law) => law switch
    {
        MarkLaw.Uniform => Uniform(),
        MarkLaw.Exponential => -Math.Log(Uniform()),
        _ => Math.Sqrt(-2 * Math.Log(Uniform())) * double.CosPi(2 * Uniform()),
    };

    private double Uniform() => ((Fingerprint.Mix(Fingerprint.Mix(counter += 0x9E3779B97F4A7C15) ^ key.High) >> 12) + 0.5) / (1L << 52);
}
