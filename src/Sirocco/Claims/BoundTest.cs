using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Tests a comparison of long-run values: exactly where analysis gives them, otherwise by running until they settle.</summary>
internal sealed class BoundTest
{
    private const int Paths = 512;

    // Growth is measured from early on, before a fast decay leaves the range of numbers.
    private const int StagesBeforeHorizon = 5;
    private const double Rounding = 1e-9;
    private const double Negligible = 1e-6;

    // Values that are claimed equal agree when they are within their errors and those are below this share.
    private const double EqualWithin = 0.02;

    private readonly Experiment experiment;
    private readonly Comparison sides;
    private readonly Dictionary<Expr, Measurement> known = [];
    private readonly ImmutableArray<Query> simulated;

    public BoundTest(Experiment experiment, Comparison comparison)
    {
        this.experiment = experiment;
        sides = comparison with { Left = comparison.Left.WithInitialValues(experiment.Model), Right = comparison.Right.WithInitialValues(experiment.Model) };
        foreach (var query in QueriesIn(sides))
        {
            if (Analysed(query) is { } value)
            {
                known[query] = new Measurement(value);
            }
        }

        simulated = [.. QueriesIn(sides).Where(query => !known.ContainsKey(query))];
    }

    /// <summary>The queries whose values have errors.</summary>
    public static IEnumerable<Query> QueriesIn(Comparison sides) =>
        new[] { sides.Left, sides.Right }.Nodes().OfType<Query>().Where(query => query.Kind is QueryKind.Growth or QueryKind.Average or QueryKind.InvasionRate);

    /// <summary>True when the query is the growth of the one infected compartment, which is the invasion rate if that dies out.</summary>
    public static bool IsGrowthOfInfection(Query query, Experiment experiment) =>
        query.Kind == QueryKind.Growth && experiment.Analysis.Structure is { Compartments.Infected: [var only] } structure && query.Argument == structure.Symbols[only];

    /// <summary>By how much a comparison holds; an equality never holds by anything.</summary>
    public static double Gap(string sign, double left, double right) => left == right ? 0 : sign switch
    {
        "<" or "<=" => right - left,
        ">" or ">=" => left - right,
        "==" => -Math.Abs(left - right),
        _ => Math.Abs(left - right),
    };

    public Finding Run()
    {
        if (simulated.IsEmpty)
        {
            var source = known.Keys.Any(query => ((Query)query).Kind == QueryKind.Growth) ? "The infection dies out at the invasion rate. " : "";
            return Describe(Judge(known), known, source, "");
        }

        var (values, paths) = Measure(halvings: 0, until: null);
        var verdict = Judge(values);
        if (!experiment.IsRandom || verdict == ClaimVerdict.Inconclusive)
        {
            return Describe(verdict, values, "", $" in {paths.Description}");
        }

        var (finer, finerPaths) = Measure(halvings: 1, until: paths.Time);
        var checkedValues = finer.ToDictionary(each => each.Key, each => each.Value.Beside(values[each.Key]));
        var agreed = Judge(checkedValues) == verdict ? verdict : ClaimVerdict.Inconclusive;
        return Describe(agreed, checkedValues, "", $" in {finerPaths.Description} ({Wording.Number(Side(MeasuredSide, values))} at twice the step)");
    }

    private Expr MeasuredSide => QueriesIn(sides with { Right = Expr.Zero }).Any() || !QueriesIn(sides).Any() ? sides.Left : sides.Right;

    private Estimate? Analysed(Query query) =>
        query.Kind == QueryKind.InvasionRate ? experiment.Invasion.Required.Rate
        : IsGrowthOfInfection(query, experiment) && experiment.Invasion.Value?.Sign < 0 ? experiment.Fate.Decay
        : null;

    // The first run goes on until it can decide. The second, with fresh random numbers, goes as far, and further only if it must.
    private (Dictionary<Expr, Measurement> Values, PathSet Paths) Measure(int halvings, double? until)
    {
        var run = new LongRun(experiment, simulated, Paths, halvings);
        var (soonest, windows) = (until * (1 - 1e-3) ?? experiment.SettlingTime, new List<double[][]>());

        // A part of a season would bias a window's mean.
        var period = experiment.Period;
        foreach (var end in experiment.Stages(StagesBeforeHorizon).Select(end => period is { } cycle && end > cycle ? cycle * Math.Floor((end / cycle) + 1e-9) : end))
        {
            if (run.Advance(end) is not { } window)
            {
                soonest = 0;
                break;
            }

            windows.Add(window);
            if (end >= soonest && Judge(Latest()) is var verdict && (verdict != ClaimVerdict.Inconclusive || end > 3 * until))
            {
                break;
            }
        }

        return windows.Count >= 3 ? (Latest(), run.Paths) : throw new ComputationException("The quantity is 0, or leaves the range of numbers too soon for its growth to be measured. Give the model a shorter time.");

        Dictionary<Expr, Measurement> Latest() => new(known.Concat(simulated.Select((query, i) =>
        {
            var measurement = Measurement.Of([.. windows.Select(window => window[i])]);
            var isEarly = run.Paths.Time < soonest * (1 - 1e-2);
            return KeyValuePair.Create((Expr)query, isEarly ? measurement with { Trouble = "the model settles more slowly than it can be simulated" } : measurement);
        })));
    }

    private ClaimVerdict Judge(Dictionary<Expr, Measurement> values)
    {
        var (left, right) = (Side(sides.Left, values), Side(sides.Right, values));
        var gap = Gap(sides.Sign, left.Value, right.Value);
        if (double.IsNaN(gap) || values.Values.Any(each => each.Trouble is not null))
        {
            return ClaimVerdict.Inconclusive;
        }

        var size = new[] { left.Value, right.Value }.Where(double.IsFinite).Append(0).Max(Math.Abs);
        var difference = sides.Left - sides.Right;
        var (error, allowance) = (Effect(difference, values, each => each.Estimate.Se), Effect(difference, values, each => each.Allowance) + (Rounding * size));
        var isTied = Math.Abs(gap) <= (Experiment.ErrorsToSupport * error) + allowance;
        var isExact = error + allowance <= Negligible * Math.Max(size, Effect(difference, values, each => Negligible * each.Scale) / Negligible);
        var isTypical = Gap(sides.Sign, Typical(sides.Left), Typical(sides.Right)) < 0 && values.Values.All(each => each.IsMixed);
        return gap < -((Experiment.ErrorsToRefute * error) + allowance) && isTypical ? ClaimVerdict.Refuted
            : !isTied ? (gap > 0 ? ClaimVerdict.Supported : ClaimVerdict.Inconclusive)
            : (isExact && sides.Sign is "<=" or ">=" or "==") || (sides.Sign == "==" && error + allowance <= EqualWithin * size) ? ClaimVerdict.Supported
            : isExact && simulated.IsEmpty ? ClaimVerdict.Refuted
            : ClaimVerdict.Inconclusive;

        double Typical(Expr side) => side.Evaluate(leaf => values.TryGetValue(leaf, out var each) ? each.Typical : experiment.Model.ValueOf(leaf));
    }

    private Estimate Side(Expr side, Dictionary<Expr, Measurement> values) => new(ValueOf(side, values), Effect(side, values, each => each.Estimate.Se));

    private double ValueOf(Expr expr, Dictionary<Expr, Measurement> values, Expr? moved = null, double by = 0) =>
        expr.Evaluate(leaf => values.TryGetValue(leaf, out var each) ? each.Estimate.Value + (leaf == moved ? by : 0) : experiment.Model.ValueOf(leaf));

    // The errors of several values are added, since they come from the same paths.
    private double Effect(Expr expr, Dictionary<Expr, Measurement> values, Func<Measurement, double> error) =>
        values.Where(each => error(each.Value) > 0).Sum(each => Math.Abs(ValueOf(expr, values, each.Key, error(each.Value)) - ValueOf(expr, values)));

    private Finding Describe(ClaimVerdict verdict, Dictionary<Expr, Measurement> values, string before, string method)
    {
        var isLeft = MeasuredSide == sides.Left;
        var (measured, bound) = (Side(MeasuredSide, values), Side(isLeft ? sides.Right : sides.Left, values));
        var relation = (sides.Sign, isLeft) switch
        {
            ("==", _) => "equal to",
            ("!=", _) => "other than",
            ("<", true) or (">", false) => "below",
            (">", true) or ("<", false) => "above",
            ("<=", true) or (">=", false) => "at most",
            _ => "at least",
        };
        var doubt = verdict != ClaimVerdict.Inconclusive ? ""
            : values.Values.Select(each => each.Trouble).FirstOrDefault(trouble => trouble is not null) is { } trouble ? $" The value cannot be trusted: {trouble}."
            : values.Values.Any(each => !each.IsMixed) ? " Paths keep to levels of their own, so their mean need not be their limit."
            : " The difference is within what the errors allow.";
        return new Finding(verdict, $"{before}The value is {Wording.Number(measured)}{method}, and is claimed to be {relation} {Wording.Number(bound)}.{doubt}")
        {
            Measured = measured,
            Bound = bound.Value,
        };
    }
}
