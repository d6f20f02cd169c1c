using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// The parameters that a search may vary, and their declared ranges as a unit cube whose faces are mirrors.
/// </summary>
internal sealed class SearchSpace
{
    // On a logarithmic scale, a range from zero gives equal room to each of its top four decades or so.
    private const double NearZero = 1e-4;

    private readonly ImmutableArray<NamedValue> pinned;

    public SearchSpace(Model model, Claim claim)
    {
        var ranged = model.Definition.Parameters.Where(parameter => parameter.Range is not null).ToList();
        pinned =
        [
            .. claim.Hypotheses.Select(each => each.Comparison).OfType<Comparison>()
                .Where(FixesParameter)
                .Select(each => new NamedValue(((Symbol)each.Left).Name, each.Right))
                .DistinctBy(each => each.Name),
        ];
        Axes =
        [
            .. ranged
                .Where(parameter => !pinned.Any(each => each.Name == parameter.Name))
                .Select(each => new Axis(each.Name, each.Range!.Value.Low, each.Range.Value.High)),
        ];

        // No search would hit an equality, so a hypothesis such as p == 0 fixes its parameter.
        bool FixesParameter(Comparison hypothesis) =>
            hypothesis.Sign == "=="
            && !hypothesis.Right.Contains(hypothesis.Left)
            && ranged.Exists(parameter => parameter.Symbol == hypothesis.Left);
    }

    public ImmutableArray<Axis> Axes { get; }

    /// <summary>The point nearest to a model's values.</summary>
    public double[] PointOf(Model model, bool[] isLogarithmic) =>
        [.. Axes.Select((axis, i) => axis.ShareOf(model[axis.Name], isLogarithmic[i]))];

    public double[] ValuesAt(double[] point, bool[] isLogarithmic) =>
        [.. Axes.Select((axis, i) => axis.ValueAt(Mirrored(point[i]), isLogarithmic[i]))];

    public Model With(Model model, IEnumerable<double> values)
    {
        foreach (var each in pinned)
        {
            model = model.With(each.Name, each.Value);
        }

        foreach (var (axis, value) in Axes.Zip(values))
        {
            model = model.With(axis.Name, Math.Clamp(value, axis.Low, axis.High));
        }

        return model;
    }

    private static double Mirrored(double coordinate) => Math.Abs(Math.IEEERemainder(coordinate, 2));

    /// <summary>One parameter's range. One that includes negative values is always spread evenly.</summary>
    internal sealed record Axis(string Name, double Low, double High)
    {
        private double Shift => Low > 0 ? 0 : NearZero * High;

        private double Ratio => (High + Shift) / (Low + Shift);

        public double ValueAt(double share, bool isLogarithmic) => isLogarithmic && Low >= 0
            ? ((Low + Shift) * Math.Pow(Ratio, share)) - Shift
            : Low + (share * (High - Low));

        public double ShareOf(double value, bool isLogarithmic)
        {
            var inRange = Math.Clamp(value, Low, High);
            return isLogarithmic && Low >= 0
                ? Math.Log((inRange + Shift) / (Low + Shift)) / Math.Log(Ratio)
                : (inRange - Low) / (High - Low);
        }
    }
}
