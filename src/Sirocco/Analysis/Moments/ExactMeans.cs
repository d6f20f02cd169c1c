using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The means of some polynomials in the states through time, from their moment equations. Unlike a mean over paths,
/// these count the paths that are too rare to be drawn.
/// </summary>
internal sealed class ExactMeans
{
    private const double StepsPerSpell = 4;

    // A moment that starts at zero has its error judged against this share of its usual size; any other against itself.
    private const double ShareOfScale = 1e-9;

    private readonly Tape.Frame matrix;
    private readonly Tape.Frame weights;
    private readonly Integrator integrator;
    private readonly double[] point;
    private readonly int size;
    private readonly int monomials;
    private readonly bool isSteady;

    /// <exception cref="ComputationException">The equations do not close, or do not hold.</exception>
    private ExactMeans(ModelAnalysis analysis, ImmutableArray<Expr> polynomials, double horizon)
    {
        var dynamics = analysis.Timeline.Explicit;
        int[] regimes = [.. Enumerable.Range(0, Math.Max(dynamics.Regimes.Length, 1))];
        var closure = new MomentEquations(dynamics, StatesBehind(polynomials, analysis), regimes, []);
        var inEachRegime = polynomials.Select(each => Array.ConvertAll(regimes, regime => each.InRegime(regime)))
            .ToList();
        inEachRegime.ForEach(each => closure.WeightsOf(each, out _));

        // The unknowns are followed by the probability of each regime.
        var unknowns = closure.Unknowns;
        var rows = closure.Matrix(Switching).Zip(unknowns, (row, unknown) =>
            row.Concat(regimes.Select(regime => regime == unknown.Regime ? closure.Source(unknown) : Expr.Zero)));
        var chain = regimes.Select(to => unknowns.Select(_ => Expr.Zero).Concat(regimes.Select(from =>
            from == to ? -Sum.Of(regimes.Select(other => Switching(from, other))) : Switching(from, to))));
        matrix = analysis.Structure.Record(rows.Concat(chain).SelectMany(row => row)).Bind(analysis.Leaf);
        weights = analysis.Structure
            .Record(inEachRegime.SelectMany(each => closure.WeightsOf(each, out var constants).Concat(constants)))
            .Bind(analysis.Leaf);

        monomials = unknowns.Count;
        isSteady = !dynamics.Expressions.Any(expr => expr.Uses(Dependence.Time));
        unknowns.AddRange(regimes.Select(regime => (Expr.One, regime)));
        size = unknowns.Count;
        point = [.. analysis.Start.Initial];
        Moments = [.. unknowns.Select(each => each.Regime == 0 ? analysis.Evaluate(each.Monomial, point) : 0)];
        var floors = unknowns.Select((each, i) =>
            Moments[i] != 0 ? Terms.JustAboveZero : ShareOfScale * Math.Abs(
                analysis.Evaluate(each.Monomial, analysis.Start.Scales)));
        integrator = new Integrator(Slope, [.. floors], analysis.Timeline.ShortestSpell(horizon) / StepsPerSpell);

        Expr Switching(int from, int to) =>
            Sum.Of(dynamics.Switches.Where(each => each.From == from && each.To == to && from != to)
                .Select(each => each.Rate));
    }

    /// <summary>The unknowns at time 0.</summary>
    public double[] Moments { get; }

    /// <returns>Null unless the equations close and hold.</returns>
    public static ExactMeans? Of(ModelAnalysis analysis, ImmutableArray<Expr> polynomials, double horizon)
    {
        var dynamics = analysis.Timeline.Explicit;
        var readsClock = Simulation.Clocks.Candidates(analysis.Structure.Dynamics)
            .Exists(clock => polynomials.Any(each => each.Contains(analysis.Structure.Symbols[clock])));
        var isPlain = dynamics.Events.IsEmpty && !dynamics.HasDelays && !readsClock
            && dynamics.Switches.All(each => !each.Rate.Uses(Dependence.State))
            && !polynomials.Any(each => each.Uses(Dependence.Past));

        // A path that is held at zero does not obey its equation.
        return isPlain && BoundaryLeaks.Find(analysis.Model).IsEmpty
            ? Outcome.Of(() => new ExactMeans(analysis, polynomials, horizon)).Value
            : null;
    }

    /// <summary>
    /// True when the equations are the same at all times, and every moment in them tends to a finite limit.
    /// </summary>
    public bool AreBounded()
    {
        matrix.MoveTo(point);
        return isSteady && Dense.Build(monomials, monomials, (i, j) => matrix[(i * size) + j]).Abscissa() < 0;
    }

    /// <returns>False when the moments cannot be followed that far.</returns>
    public bool Advance(double[] moments, double from, double to) => integrator.Advance(moments, from, to);

    /// <summary>The mean of one of the polynomials, and what it would be if none of its terms cancelled.</summary>
    public (double Mean, double Size) MeanOf(int polynomial, double[] moments, double time)
    {
        point[^1] = time;
        weights.MoveTo(point);
        var terms = moments.Select((moment, i) => moment * weights[(polynomial * size) + i]).ToList();
        return (terms.Sum(), terms.Sum(Math.Abs));
    }

    private static int[] StatesBehind(ImmutableArray<Expr> polynomials, ModelAnalysis analysis)
    {
        var structure = analysis.With(analysis.Timeline.Explicit).Structure;
        return Graph.Reach(In(polynomials), state => In(structure.Compartments.Changes(state)));

        IEnumerable<int> In(IEnumerable<Expr> expressions) =>
            expressions.States().Select(each => structure.Symbols.IndexOf(each));
    }

    private void Slope(double time, double[] moments, double[] slope)
    {
        point[^1] = time;
        matrix.MoveTo(point);
        for (var i = 0; i < size; i++)
        {
            slope[i] = 0;
            for (var j = 0; j < size; j++)
            {
                slope[i] += matrix[(i * size) + j] * moments[j];
            }
        }
    }
}
