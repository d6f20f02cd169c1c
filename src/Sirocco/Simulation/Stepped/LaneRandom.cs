using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>A stream of one path that is drawn from only now and then: SplitMix64.</summary>
internal struct LaneRandom(Fingerprint key)
{
    private ulong counter = key.Low;

    public double Next(MarkLaw law) => law switch
    {
        MarkLaw.Uniform => Uniform(),
        MarkLaw.Exponential => -Math.Log(Uniform()),
        _ => Math.Sqrt(-2 * Math.Log(Uniform())) * double.CosPi(2 * Uniform()),
    };

    private double Uniform() =>
        ((Fingerprint.Mix(Fingerprint.Mix(counter += 0x9E3779B97F4A7C15) ^ key.High) >> 12) + 0.5) / (1L << 52);
}
