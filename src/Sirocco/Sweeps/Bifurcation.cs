using Sirocco.Analysis;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>A stretch of equilibria that changes smoothly and keeps its stability.</summary>
/// <param name="IsStable">Null where the eigenvalues do not decide it.</param>
/// <param name="Values">By parameter value, then by output.</param>
internal sealed record Branch(bool IsEndemic, bool? IsStable, List<double> Parameter, List<double[]> Values);

/// <summary>The noise-free model's equilibria along one parameter.</summary>
/// <param name="Changes">The parameter values at which equilibria appear, vanish or change stability.</param>
/// <param name="Problem">Why some of the range has no equilibrium to show.</param>
internal sealed record Bifurcation(ImmutableArray<Branch> Branches, ImmutableArray<double> Changes, string? Problem)
{
    private const int FewestValues = 201;
    private const int MostValues = 2001;
    private const int Halvings = 16;

    /// <param name="model">Gives the other parameters.</param>
    /// <param name="outputs">Expressions of the states.</param>
    public static Bifurcation Of(Model model, SweepAxis axis, ImmutableArray<Expr> outputs, int? threads, CancellationToken cancellation)
    {
        double[] grid = [.. (axis with { Count = Math.Clamp(axis.Count, FewestValues, MostValues) }).GridValues().Order()];
        var coarse = new List<Slice>();
        OrderedWork.Run(0, grid.Length, threads, () => 0, (_, i) => At(grid[i]), (_, slice) => coarse.Add(slice), cancellation);

        // A value that falls exactly on a bifurcation has no stability, and the bisection finds it again.
        coarse = [.. coarse.Where((slice, i) => i == 0 || i == coarse.Count - 1 || !slice.IsCritical || coarse[i - 1].IsCritical || coarse[i + 1].IsCritical)];
        var (slices, changes) = (new List<Slice>(), new List<double>());
        OrderedWork.Run(0, coarse.Count, threads, () => 0, (_, i) => i == 0 ? [] : Between(coarse[(int)i - 1], coarse[(int)i]), (i, inner) =>
        {
            slices.AddRange([.. inner, coarse[(int)i]]);
            changes.AddRange(inner.Count > 0 ? [inner[^1].Parameter] : []);
        }, cancellation);
        slices.Sort((first, second) => first.Parameter.CompareTo(second.Parameter));

        var empty = slices.Find(slice => slice.Points.Count == 0 && slice.Problem is not null);
        return new Bifurcation(Link(slices), [.. changes], empty is null ? null : $"The diagram has a gap at {axis.Name} = {TextPrinter.Rounded(empty.Parameter)}. {empty.Problem}");

        // Closes in on a change, so that branches meet where they should and a fold is round.
        List<Slice> Between(Slice low, Slice high)
        {
            var inner = new List<Slice>();
            for (var i = 0; i < Halvings && !low.IsLike(high); i++)
            {
                inner.Add(At(double.Lerp(low.Parameter, high.Parameter, 0.499)));
                (low, high) = inner[^1].IsLike(low) ? (inner[^1], high) : (low, inner[^1]);
            }

            return inner;
        }

        Slice At(double parameter)
        {
            try
            {
                var analysis = new ModelAnalysis(model.With(axis.Name, parameter));
                var endemic = analysis.Endemic(cancellation);
                var points = (endemic.Value ?? []).Select(equilibrium => PointOf(equilibrium, isEndemic: true));
                return new Slice(parameter, [.. analysis.DiseaseFree.Value is { } free ? points.Prepend(PointOf(free, isEndemic: false)) : points], endemic.Reason);

                Point PointOf(Equilibrium equilibrium, bool isEndemic) =>
                    new(isEndemic, equilibrium.IsStable, equilibrium.Point, [.. outputs.Select(output => analysis.Evaluate(output, equilibrium.Point))]);
            }
            catch (SiroccoException failure)
            {
                return new Slice(parameter, [], failure.Message);
            }
        }
    }

    // Joins each equilibrium to the nearest of its kind at the value before, closest pairs first.
    private static ImmutableArray<Branch> Link(List<Slice> slices)
    {
        var branches = ImmutableArray.CreateBuilder<Branch>();
        var open = new List<(Point End, Branch Branch)>();
        foreach (var slice in slices)
        {
            var continued = new Branch?[slice.Points.Count];
            var pairs = from end in open from point in slice.Points.Index() where end.End.IsEndemic == point.Item.IsEndemic orderby end.End.DistanceTo(point.Item) select (end.Branch, point.Index);
            foreach (var (branch, index) in pairs)
            {
                continued[index] ??= continued.Contains(branch) ? null : branch;
            }

            open = [.. slice.Points.Select((point, i) => (point, continued[i] is { } branch && branch.IsStable == point.IsStable ? branch : Start(point)))];
            foreach (var (point, branch) in open)
            {
                branch.Parameter.Add(slice.Parameter);
                branch.Values.Add(point.Values);
            }
        }

        return branches.DrainToImmutable();

        Branch Start(Point point)
        {
            branches.Add(new Branch(point.IsEndemic, point.IsStable, [], []));
            return branches[^1];
        }
    }

    private sealed record Point(bool IsEndemic, bool? IsStable, double[] State, double[] Values)
    {
        public double DistanceTo(Point other) => State.Zip(other.State, (a, b) => Math.Abs(a - b) / (Math.Abs(a) + Math.Abs(b))).Where(double.IsFinite).Sum();
    }

    private sealed record Slice(double Parameter, List<Point> Points, string? Problem)
    {
        public bool IsCritical => Points.Any(point => point.IsStable is null);

        public bool IsLike(Slice other) => Points.Select(point => (point.IsEndemic, point.IsStable)).SequenceEqual(other.Points.Select(point => (point.IsEndemic, point.IsStable)));
    }
}
