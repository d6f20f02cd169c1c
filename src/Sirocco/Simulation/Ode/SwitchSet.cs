using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>A place where an expression can jump: where an argument changes sign, or passes a whole number.</summary>
/// <param name="Mode">Stands for the argument's sign, or its floor.</param>
/// <param name="Argument">May use the modes of earlier switches.</param>
internal sealed record Switch(Symbol Mode, Expr Argument, bool IsFloor)
{
    public double ModeAt(double argument) => IsFloor ? Math.Floor(argument) : argument > 0 ? 1 : argument < 0 ? -1 : argument;
}

/// <summary>Makes expressions smooth by replacing their comparisons and floors with modes, which are held fixed over a step.</summary>
internal sealed class SwitchSet
{
    private readonly Dependence moving;
    private readonly Dependence kinked;
    private readonly Func<Expr, Expr> freeze;
    private readonly List<Switch> switches = [];

    /// <param name="moving">The leaves that change over a step.</param>
    /// <param name="kinked">The corners of <c>abs</c>, <c>min</c> and <c>max</c> count as switches when only these leaves move them.</param>
    public SwitchSet(Dependence moving, Dependence kinked)
    {
        (this.moving, this.kinked) = (moving, kinked);
        freeze = Traversal.Rewriter(Replace);
    }

    public IReadOnlyList<Switch> Switches => switches;

    public Expr[] Modes => [.. switches.Select(each => each.Mode)];

    public Expr[] Arguments => [.. switches.Select(each => each.Argument)];

    public Expr Freeze(Expr expr) => freeze(expr);

    private Expr? Replace(Expr node) => node switch
    {
        _ when !node.Uses(moving) => node,
        Past or Integral => node,
        Call { Function: Function.Floor, Operands: [var x] } => ModeOf(freeze(x), isFloor: true),
        Call { Function: Function.Less or Function.LessOrEqual or Function.Equal, Operands: [var x, var y] } call => Call.Of(call.Function, SignOf(x - y), 0),
        _ when node.Uses(moving & ~kinked) => null,
        Call { Function: Function.Abs, Operands: [var x] } => SignOf(x) * freeze(x),
        Call { Function: Function.Min, Operands: [var x, var y] } => Call.If(Call.Less(SignOf(x - y), 0), freeze(x), freeze(y)),
        Call { Function: Function.Max, Operands: [var x, var y] } => Call.If(Call.Less(SignOf(x - y), 0), freeze(y), freeze(x)),
        _ => null,
    };

    // I > c and I <= c share one switch.
    private Expr SignOf(Expr difference)
    {
        var argument = Sum.Of([freeze(difference)]);
        var opposite = Sum.Of([-argument]);
        var isKnown = switches.Exists(each => !each.IsFloor && each.Argument == opposite);
        return (isKnown ? -1 : 1) * ModeOf(isKnown ? opposite : argument, isFloor: false);
    }

    private Symbol ModeOf(Expr argument, bool isFloor)
    {
        var found = switches.Find(each => each.IsFloor == isFloor && each.Argument == argument);
        if (found is null)
        {
            switches.Add(found = new Switch(Symbol.Local($"(mode {switches.Count})"), argument, isFloor));
        }

        return found.Mode;
    }
}
