using MathNet.Numerics.Statistics;
using Sirocco.Statistics;

namespace Sirocco.Claims;

/// <summary>A long-run value, with everything that limits trust in it.</summary>
/// <param name="Allowance">What may remain of the transient and of the step's bias.</param>
internal sealed record Measurement(Estimate Estimate, double Allowance = 0)
{
    // Among 512 normal values, the furthest has about 0.02 of the sum of squared deviations.
    private const double HeavyShare = 0.25;
    private const double Forgotten = 0.6;
    private const double Contraction = 0.6;
    private const double Rounding = 1e-8;

    /// <summary>Why the value cannot be trusted at all, as a clause; or null.</summary>
    public string? Trouble { get; init; }

    /// <summary>The largest size that it has had, against which a value near zero is judged.</summary>
    public double Scale { get; init; }

    /// <summary>The value on the median path.</summary>
    public double Typical { get; init; } = Estimate.Value;

    /// <summary>False while paths remember where they were a window ago, so that their mean may not be their limit.</summary>
    public bool IsMixed { get; init; } = true;

    /// <param name="windows">Three or more, each with a value for every path, and each twice as long as the one before.</param>
    public static Measurement Of(IReadOnlyList<double[]> windows)
    {
        var latest = windows[^1];
        var size = windows.Max(window => Math.Abs(window.Average()));
        var (change, changeBefore) = (Change(latest, windows[^2]), Change(windows[^2], windows[^3]));
        var hasVanished = latest.Max(Math.Abs) < 1e-6 * size;
        var isSpread = Moments.Of(latest).Sd > Rounding * size;
        return new Measurement(Moments.Of(latest).MeanEstimate, (1.5 * Math.Max(Beyond(change, 2), Beyond(changeBefore, 2) / 2)) + (Rounding * size))
        {
            Scale = size,
            Typical = latest.Median(),
            IsMixed = !isSpread || hasVanished || Correlation.Spearman(latest, windows[^2]) < Forgotten,
            Trouble = isSpread && !hasVanished && windows.TakeLast(3).Average(Dominance) > HeavyShare ? "a few paths carry its mean, so its tails are too heavy to average"
                : Beyond(change, Experiment.ErrorsToSupport) > 1e-3 * Rounding * size && Math.Abs(change.Value) > Contraction * Math.Abs(changeBefore.Value) ? "it is still changing"
                : null,
        };
    }

    /// <summary>The share of the sum of squared deviations that the furthest value has.</summary>
    public static double Dominance(double[] values) =>
        Moments.Of(values) is { Spread: > 0 } moments ? Math.Pow(Math.Max(moments.Max - moments.Mean, moments.Mean - moments.Min) / moments.Spread, 2) : 0;

    /// <summary>This measurement with the bias that another, at another step, reveals.</summary>
    public Measurement Beside(Measurement other) => this with
    {
        Allowance = Allowance + (2 * Beyond(new Estimate(Estimate.Value - other.Estimate.Value, double.Hypot(Estimate.Se, other.Estimate.Se)), 2)),
    };

    private static Estimate Change(double[] later, double[] earlier) => Moments.Of([.. later.Zip(earlier, (x, y) => x - y)]).MeanEstimate;

    private static double Beyond(Estimate change, double errors) => Math.Max(0, Math.Abs(change.Value) - (errors * change.Se));
}
