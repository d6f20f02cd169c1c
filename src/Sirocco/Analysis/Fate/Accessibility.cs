using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// Checks that noise can take the infection from wherever it may settle to as near zero as one likes. With a negative
/// invasion rate, it then dies out with probability one (Benaïm and Strickler 2019).
/// </summary>
internal sealed class Accessibility(ModelAnalysis analysis)
{
    private const int PointsOnTheWay = 16;

    // What is left of a noise that vanishes at an equilibrium, as a share of its largest size on the way there.
    private const double Vanishing = 1e-6;

    private readonly ModelAnalysis late = analysis.Late;

    public bool NoiseMakesInfectionRare(CancellationToken cancellation)
    {
        var dynamics = late.Structure.Dynamics;
        if (dynamics.HasDelays)
        {
            return false;
        }

        var infected = late.Structure.Compartments.Infected;
        var ways = WaysToZero(cancellation);
        var noises = dynamics.Brownians.Select((_, k) => Array.ConvertAll(infected, i => dynamics.States[i].Noise[k]));
        var jumps =
            dynamics.Jumps.Select(jump => Array.ConvertAll(infected, i => jump.Rate * jump.Mean(jump.Sizes[i])));
        var pushed = noises.SelectMany(terms => PushedDown(terms, 1, ways).Concat(PushedDown(terms, -1, ways)))
            .Concat(jumps.SelectMany(terms => PushedDown(terms, -1, ways)));
        return pushed.Distinct().Count() == infected.Length;
    }

    // Straight lines from the disease-free state to each place where the infection may be.
    private List<List<double[]>> WaysToZero(CancellationToken cancellation)
    {
        var healthy = late.DiseaseFree.Value?.Point ?? late.Start.WithoutDisease();
        var places = late.Endemic(cancellation).Value?.Select(each => each.Point) ?? new Speeds(analysis).Places();
        return [.. places.Append(late.Start.Initial).Select(Way)];

        List<double[]> Way(double[] place) => [.. Enumerable.Range(1, PointsOnTheWay).Select(step =>
            healthy.Zip(place, (from, to) => double.Lerp(from, to, (double)step / PointsOnTheWay)).ToArray())];
    }

    /// <summary>The positions of the terms that always have this sign, if none ever has the other.</summary>
    private IEnumerable<int> PushedDown(Expr[] terms, int sign, List<List<double[]>> ways)
    {
        var infected = late.Structure.Compartments.Infected;
        var values = terms.Select((term, i) => ways.ConvertAll(way => way.Where(point => point[infected[i]] > 0)
            .Select(point => sign * late.Evaluate(term.InRegime(0), point) / point[infected[i]]).ToList())).ToList();
        return values.Exists(term => term.Exists(way => way.Exists(value => !(value >= 0))))
            ? []
            : Enumerable.Range(0, terms.Length)
                .Where(i => values[i].Exists(way => way.Count > 0) && values[i].TrueForAll(NeverVanishes));

        static bool NeverVanishes(List<double> way) => way.Count == 0 || way.Min() > Vanishing * way.Max();
    }
}
