using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>The numbered points of a grid or of a Latin hypercube sample.</summary>
internal sealed class SweepPoints
{
    public const int MostPoints = 1_000_000;

    /// <summary>Of a sample's points times its axes.</summary>
    public const int MostSampledValues = 50_000_000;

    // On a grid, each axis's values; in a sample, its value at each point.
    private readonly double[][] values;
    private readonly int[] strides;

    /// <param name="sample">The size of a sample; null for a grid.</param>
    /// <exception cref="InputException">An axis is impossible, or there are too many points.</exception>
    public SweepPoints(Model model, IReadOnlyList<SweepAxis> axes, int? sample, long seed)
    {
        (Model, IsSample) = (model, sample is not null);
        Axes = axes.Count > 0 ? [.. axes] : IsSample ? [.. DeclaredRanges(model)] : [];
        Require(Axes.Length > 0, IsSample
            ? $"{model.Name} has no declared ranges left to sample. Declare them, as in 'param beta = 0.5 in [0, 1]', or give each with --vary beta=0:1."
            : "Say what to vary, as in --vary beta=0:1:21, or sample the declared ranges with --sample 1000.");
        foreach (var axis in Axes)
        {
            Check(axis);
        }

        var count = sample ?? Axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        Require(count is >= 1 and <= MostPoints, string.Create(CultureInfo.InvariantCulture, $"That is {count:N0} points; a sweep takes from 1 to the limit of {MostPoints:N0}."));
        Require(count * Axes.Length <= MostSampledValues, string.Create(CultureInfo.InvariantCulture, $"That sample has {count * Axes.Length:N0} values; the limit is {MostSampledValues:N0}."));
        Count = (int)count;
        values = [.. Axes.Select(axis => IsSample ? Stratified(axis, Count, seed) : axis.GridValues())];
        strides = [.. Axes.Select((_, i) => IsSample ? 1 : Axes.Skip(i + 1).Aggregate(1, (product, axis) => product * axis.Count))];
    }

    /// <summary>Gives the values that are not varied.</summary>
    public Model Model { get; }

    public ImmutableArray<SweepAxis> Axes { get; }

    public bool IsSample { get; }

    public int Count { get; }

    /// <summary>A grid's middle point. A sample's points are in random order, so for it this is any one.</summary>
    public int Centre => IsSample ? 0 : Axes.Select((axis, i) => axis.Count / 2 * strides[i]).Sum();

    public double Value(int point, int axis) => values[axis][point / strides[axis] % values[axis].Length];

    /// <summary>The points of a grid at which only one axis moves, from its lowest value to its highest.</summary>
    /// <param name="start">A point at that axis's first value.</param>
    public int[] Along(int axis, int start = 0) => [.. Enumerable.Range(0, Axes[axis].Count).Select(i => start + (i * strides[axis])).OrderBy(point => Value(point, axis))];

    /// <summary>The corners of a grid, as far as they are read.</summary>
    public IEnumerable<int> Corners() => Axes.Index().Where(axis => axis.Item.Count > 1)
        .Aggregate<(int Index, SweepAxis Item), IEnumerable<int>>([0], (corners, axis) => corners.SelectMany(corner => new[] { corner, corner + ((axis.Item.Count - 1) * strides[axis.Index]) }));

    public Model ModelAt(int point)
    {
        var model = Model;
        for (var axis = 0; axis < Axes.Length; axis++)
        {
            model = model.With(Axes[axis].Name, Value(point, axis));
        }

        return model;
    }

    /// <summary>As in <c>beta = 0.5, sigma = 0.1</c>.</summary>
    public string Describe(int point) => string.Join(", ", Axes.Select((axis, i) => $"{axis.Name} = {TextPrinter.Rounded(Value(point, i))}"));

    // What the user has set stays set.
    private static IEnumerable<SweepAxis> DeclaredRanges(Model model) =>
        from parameter in model.Definition.Parameters
        where parameter.Range?.Low < parameter.Range?.High && !model.Overrides.Any(change => change.Name == parameter.Name)
        select new SweepAxis(parameter.Name, parameter.Range!.Value.Low, parameter.Range.Value.High);

    // One value from each of equally likely strata, shuffled. The stream is keyed by the name, so another axis leaves this one as it was.
    private static double[] Stratified(SweepAxis axis, int count, long seed)
    {
        var (key, drawn) = (Fingerprint.Of("sample " + axis.Name, (ulong)seed).Low, 0UL);
        var sampled = new double[count];
        for (var i = 0; i < count; i++)
        {
            var place = (int)(Uniform() * (i + 1));
            sampled[i] = sampled[place];
            sampled[place] = axis.At((i + Uniform()) / count);
        }

        return sampled;

        double Uniform() => (Fingerprint.Mix(key + (++drawn * 0x9E3779B97F4A7C15)) >> 12) / (double)(1L << 52);
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }

    private void Check(SweepAxis axis)
    {
        var (name, from, to, count) = axis;
        var isLet = Model.Definition.Lets.Any(let => let.Name == name);
        Require(!isLet, $"{name} is a 'let', computed from other names. Vary a parameter that it uses. {Spelling.Hint("", Model.ParameterNames)}");
        _ = Model.FormulaOf(name);
        Require(Axes.Count(other => other.Name == name) == 1, $"{name} is varied twice. Give it one range.");
        Require(double.IsFinite(to - from), $"The range of {name} must have finite ends.");
        Require(!axis.IsLogarithmic || (from > 0 && to > 0), $"A logarithmic range of {name} must be above 0 at both ends.");
        Require(IsSample || count >= 1, $"{name} needs at least 1 value.");
        Require(from != to || (!IsSample && count == 1), $"The range of {name} starts where it ends. Give it two ends, or fix it with --set {name}={TextPrinter.Number(from)}.");
        Require(from == to || IsSample || count > 1, $"One value of {name} cannot span a range. Ask for at least 2.");
    }
}
