namespace Sirocco.Analysis;

/// <summary>A value of a parameter at which the invasion rate changes sign.</summary>
/// <param name="FadesAbove">True when the rate is negative just above it.</param>
internal sealed record Crossing(Estimate Value, bool FadesAbove);

/// <summary>The crossings that a scan of one parameter found.</summary>
/// <param name="Searched">The least and greatest values tried at which the rate exists; null if it exists at none.</param>
internal sealed record CriticalValues(string Parameter, (double Low, double High)? Searched, ImmutableArray<Crossing> Crossings)
{
    /// <summary>Scans the parameter's declared range, or else from zero to far above its value.</summary>
    /// <exception cref="InputException">The model has no such parameter or state.</exception>
    public static CriticalValues Of(Model model, string parameter, InvasionSettings settings)
    {
        var scan = new Scan(model, parameter, settings);
        var points = scan.Points();
        var signed = points.FindAll(point => point.Rate is var (value, se) && Math.Abs(value) > 2 * se);
        return new(
            parameter,
            points.Exists(point => point.Rate is not null) ? (points.First(point => point.Rate is not null).At, points.Last(point => point.Rate is not null).At) : null,
            [.. signed.Zip(signed.Skip(1)).Where(pair => pair.First.Rate?.Value < 0 != pair.Second.Rate?.Value < 0).Select(pair => scan.Between(pair.First, pair.Second)).OfType<Crossing>()]);
    }

    private sealed record Point(double At, Estimate? Rate);

    private sealed class Scan(Model model, string parameter, InvasionSettings settings)
    {
        private const double ScanEffort = 0.1;

        public List<Point> Points()
        {
            var value = model[parameter];
            var usual = value == 0 ? 1 : value;
            var method = new ModelAnalysis(model.With(parameter, value == 0 ? 0.1 : value)).InvasionWith(settings with { MaySimulate = false }).Value?.Method ?? InvasionMethod.Simulation;
            var (count, decades) = method switch { InvasionMethod.Simulation => (12, 2), InvasionMethod.Floquet or InvasionMethod.Quadrature => (30, 3), _ => (160, 4) };
            count = model.Dynamics.States.Length > 40 ? Math.Min(count, 24) : count;
            var steps = Enumerable.Range(0, count + 1).Select(i => (double)i / count).ToList();
            IEnumerable<double> values = model.Definition.Parameters.FirstOrDefault(each => each.Name == parameter)?.Range is var (low, high)
                ? [.. steps.Select(step => low + (step * (high - low))), .. count < 100 ? [] : steps.Select(step => low + ((high - low) * Math.Pow(10, -decades * step)))]
                : [0, .. steps.Select(step => usual * Math.Pow(10, decades * ((2 * step) - 1)))];
            var points = values.Append(value).Distinct().Order().Select(at => Try(at, ScanEffort)).ToList();

            // A crossing can lie just inside the values at which the model makes sense, as a coverage of 0.98 does.
            return [.. points.Zip(points.Skip(1)).Where(pair => pair.First.Rate is null != pair.Second.Rate is null)
                .Select(pair => pair.First.Rate is null ? Edge(pair.Second, pair.First.At, count / 5) : Edge(pair.First, pair.Second.At, count / 5)).Concat(points).OrderBy(point => point.At)];
        }

        public Crossing? Between(Point low, Point high)
        {
            var fadesAbove = high.Rate?.Value < 0;
            if (low.Rate?.Se == 0 && high.Rate?.Se == 0)
            {
                var root = Bracket.Root(at => Try(at, ScanEffort).Rate?.Value ?? double.NaN, low.At, high.At);
                return double.IsNaN(root) ? null : new(new Estimate(root, 0), fadesAbove);
            }

            // Halve while the sign is clear and the gap is wide, then interpolate between two careful runs.
            for (var halving = 0; halving < 12 && high.At - low.At > 0.04 * Math.Abs(high.At); halving++)
            {
                var middle = Try((low.At + high.At) / 2, ScanEffort);
                if (middle.Rate is not var (rate, se) || Math.Abs(rate) <= 3 * se)
                {
                    break;
                }

                (low, high) = rate < 0 == fadesAbove ? (low, middle) : (middle, high);
            }

            if (Try(low.At, 1).Rate is not { } first || Try(high.At, 1).Rate is not { } second || first.Value == second.Value)
            {
                return null;
            }

            // A third run corrects for curvature, and half of that correction joins the error.
            var slope = (second.Value - first.Value) / (high.At - low.At);
            var guess = low.At - (first.Value / slope);
            return Try(guess, 1).Rate is var (miss, error) ? new(new Estimate(guess - (miss / slope), double.Hypot(error, miss / 2) / Math.Abs(slope)), fadesAbove) : null;
        }

        private Point Edge(Point inside, double outside, int halvings)
        {
            for (var i = 0; i < halvings; i++)
            {
                var middle = Try((inside.At + outside) / 2, ScanEffort);
                (inside, outside) = middle.Rate is null ? (inside, middle.At) : (middle, outside);
            }

            return inside;
        }

        private Point Try(double at, double effort)
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            try
            {
                return new(at, new ModelAnalysis(model.With(parameter, at)).InvasionWith(settings with { Effort = effort * settings.Effort }).Value?.Rate);
            }
            catch (InputException)
            {
                // This value makes an initial state negative.
                return new(at, null);
            }
        }
    }
}
