using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>
/// The weights that give a tap's value one step ahead from the signal's samples, with the signal taken as linear
/// between samples and as constant over the step still to come.
/// </summary>
/// <param name="FirstAge">The age in steps of the sample that the first weight multiplies.</param>
/// <param name="Ratio">Set when the weights, but for <see cref="Edge"/> at each end, are a geometric sequence.</param>
internal sealed record TapWeights(int FirstAge, ImmutableArray<double> Weights, double? Ratio)
{
    public const int Edge = 2;
    public const int MostSteps = 500_000;

    private const double GridTolerance = 1e-9;
    private const int ShortestRun = 4;

    /// <summary>The number of samples to remember.</summary>
    public int Reach => FirstAge + Weights.Length;

    public static TapWeights For(DelayTap tap, Model model, double dt)
    {
        var lag = model.Evaluate(tap.Lag);
        var (from, to) = tap.Window is null ? (0, 0) : (model.Evaluate(tap.Window.From), model.Evaluate(tap.Window.To));
        var (near, far) = (InSteps(lag + Math.Min(from, to), dt), InSteps(lag + Math.Max(from, to), dt));
        var firstCell = (int)near;
        var weights = new double[Math.Max((int)Math.Ceiling(far) - firstCell, 1) + 1];
        if (tap.Window is null)
        {
            (weights[0], weights[1]) = (1 - (near - firstCell), near - firstCell);
        }
        else
        {
            var kernel = Kernel(tap.Window, model);
            for (var i = 0; i + 1 < weights.Length; i++)
            {
                var cell = firstCell + i;
                var (left, right) = (Math.Max(near - cell, 0), Math.Min(far - cell, 1));
                weights[i] += Math.Sign(to - from) * dt * Quadrature.Integrate(s => (1 - s) * kernel((cell * dt) - lag + (s * dt)), left, right, panels: 1);
                weights[i + 1] += Math.Sign(to - from) * dt * Quadrature.Integrate(s => s * kernel((cell * dt) - lag + (s * dt)), left, right, panels: 1);
            }

            if (!weights.All(double.IsFinite))
            {
                throw new InputException($"The delay kernel {tap.Window.Body} has no finite integral from {TextPrinter.Rounded(from)} to {TextPrinter.Rounded(to)}.");
            }
        }

        return OneStepAhead(firstCell, weights);
    }

    private static Func<double, double> Kernel(Integral window, Model model)
    {
        var numeric = window.Body.Rewrite(node => node.Uses(Dependence.Local) ? null : (Expr)model.Evaluate(node));
        return numeric is Constant constant ? _ => constant.Value : u => numeric.Evaluate(leaf => leaf == window.Variable ? u : model.ValueOf(leaf));
    }

    private static double InSteps(double lag, double dt)
    {
        var steps = lag / dt;
        return Math.Abs(steps - Math.Round(steps)) < GridTolerance && steps <= MostSteps && steps > -1 ? Math.Round(steps) + 0.0
            : !(lag >= 0) ? throw new InputException($"A delay comes to {TextPrinter.Rounded(lag)}. A lag must be 0 or more: the future is not known.")
            : steps > MostSteps ? throw new InputException(
                $"A delay of {TextPrinter.Rounded(lag)} is {TextPrinter.Rounded(steps)} steps of {TextPrinter.Rounded(dt)}; the limit is {MostSteps} steps. Use a longer step.")
            : steps;
    }

    private static TapWeights OneStepAhead(int firstCell, double[] weights)
    {
        if (firstCell == 0)
        {
            weights = [weights[0] + weights[1], .. weights.AsSpan(2)];
        }

        // The far end of a decaying kernel would only make subnormal products.
        var length = Array.FindLastIndex(weights, weight => Math.Abs(weight) > 1e-250) + 1;
        ImmutableArray<double> kept = [.. weights.AsSpan(0, Math.Max(length, 1))];
        return new TapWeights(Math.Max(firstCell - 1, 0), kept, kept.Length >= ShortestRun + (2 * Edge) ? CommonRatio(kept[Edge..^Edge]) : null);
    }

    private static double? CommonRatio(ImmutableArray<double> run)
    {
        var ratio = Math.Pow(run[^1] / run[0], 1.0 / (run.Length - 1));
        return run.Index().All(each => Math.Abs(each.Item - (run[0] * Math.Pow(ratio, each.Index))) <= GridTolerance * Math.Abs(each.Item)) ? ratio : null;
    }
}
