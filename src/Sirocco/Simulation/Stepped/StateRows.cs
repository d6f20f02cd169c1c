using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>Where a block keeps what a model's expressions can mention, and the scopes that read it.</summary>
internal sealed class StateRows
{
    private readonly ImmutableArray<Symbol> stateSymbols;
    private readonly ImmutableArray<Symbol> tapSymbols;
    private readonly Dictionary<Expr, Row> marks;

    public StateRows(VectorCode code, Dynamics dynamics, IReadOnlyList<DelayTap> taps)
    {
        Code = code;
        (stateSymbols, tapSymbols) = ([.. dynamics.States.Select(state => state.Symbol)], [.. taps.Select(tap => tap.Symbol)]);
        (States, Taps, TapsAtEnd) = (NewRows(stateSymbols.Length), NewRows(taps.Count), NewRows(taps.Count));
        (Regime, Dt, Lowest) = (code.NewRow(), code.NewRow(), code.NewRow());
        marks = dynamics.Jumps.SelectMany(jump => jump.Marks).Select(mark => (Expr)mark.Symbol).Distinct().ToDictionary(mark => mark, _ => code.NewRow());
        Values = [.. States.Select(row => code.Load(row))];
        Now = ScopeAt(Values, code.Time);
    }

    /// <summary>Stands for the length of the step in expressions.</summary>
    public static Symbol DtSymbol { get; } = Symbol.Local("step length");

    public VectorCode Code { get; }

    /// <summary>Consecutive rows.</summary>
    public ImmutableArray<Row> States { get; }

    public ImmutableArray<Row> Taps { get; }

    public ImmutableArray<Row> TapsAtEnd { get; }

    public Row Regime { get; }

    public Row Dt { get; }

    /// <summary>Below zero once a step has taken, or would have taken, a compartment there.</summary>
    public Row Lowest { get; }

    /// <summary>The states as the rows hold them.</summary>
    public ImmutableArray<Value> Values { get; }

    public Scope Now { get; }

    public Row RowOf(Mark mark) => marks[mark.Symbol];

    public ImmutableArray<Row> NewRows(int count) => [.. Enumerable.Range(0, count).Select(_ => Code.NewRow())];

    /// <param name="isEndOfStep">Whether delays are read at the end of the step or at the present.</param>
    public Scope ScopeAt(ImmutableArray<Value> states, Value time, bool isEndOfStep = false)
    {
        var bound = new Dictionary<Expr, Value>
        {
            [Symbol.Time] = time,
            [Symbol.Regime] = Code.Load(Regime),
            [DtSymbol] = Code.Load(Dt, isFixed: true),
        };
        var leaves = stateSymbols.Zip(states, (symbol, value) => ((Expr)symbol, value))
            .Concat(tapSymbols.Zip(isEndOfStep ? TapsAtEnd : Taps, (symbol, row) => ((Expr)symbol, Code.Load(row))))
            .Concat(marks.Select(mark => (mark.Key, Code.Load(mark.Value))));
        foreach (var (leaf, value) in leaves)
        {
            bound[leaf] = value;
        }

        return new Scope(Code, bound);
    }
}
