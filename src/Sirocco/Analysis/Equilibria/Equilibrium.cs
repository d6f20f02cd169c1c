using System.Numerics;
using Sirocco.Analysis;

namespace Sirocco;

/// <summary>A steady state of the noise-free model.</summary>
public sealed class Equilibrium
{
    // A real part below this share of the largest eigenvalue may be rounding error.
    private const double Rounding = 1e-9;

    private readonly Func<List<Complex>> findRoots;
    private readonly ImmutableArray<string> names;

    /// <param name="neutral">How many zero eigenvalues come from moving along a line of equilibria.</param>
    internal Equilibrium(ModelStructure structure, double[] point, Func<List<Complex>> findRoots, int neutral = 0)
    {
        Point = point;
        NeutralDirections = neutral;
        this.findRoots = findRoots;
        names = [.. structure.Symbols.Select(symbol => symbol.Name)];
    }

    /// <summary>The value of each state. One that never settles, such as a count of cases, is left out.</summary>
    public IReadOnlyDictionary<string, double> State => field ??= new OrderedDictionary<string, double>(
        names.Select((name, i) => KeyValuePair.Create(name, Point[i])).Where(each => double.IsFinite(each.Value)));

    /// <summary>
    /// The eigenvalues of the Jacobian, rightmost first, without the zeros of conserved totals. With delays, the
    /// rightmost characteristic roots. Empty when they do not exist or could not be found.
    /// </summary>
    public IReadOnlyList<Complex> Eigenvalues => Roots.Value ?? [];

    /// <summary>Whether small deviations die out; null when the eigenvalues do not decide it.</summary>
    public bool? IsStable
    {
        get
        {
            if (!Roots.Exists)
            {
                return null;
            }

            var rounding = Rounding * Eigenvalues.Select(value => value.Magnitude).DefaultIfEmpty().Max();
            if (Eigenvalues.Any(value => value.Real > rounding))
            {
                return false;
            }

            return Eigenvalues.Count(value => value.Real >= -rounding) <= NeutralDirections ? true : null;
        }
    }

    /// <summary>
    /// Every state in order, then the time. A counter that grows is infinite, and one whose level depends on the path
    /// is NaN.
    /// </summary>
    internal double[] Point { get; }

    internal int NeutralDirections { get; }

    internal Outcome<List<Complex>> Roots => field ??= Outcome.Of(findRoots);
}
