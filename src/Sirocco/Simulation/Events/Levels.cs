using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>The two sides of a comparison in a <c>when</c> condition.</summary>
internal sealed record Level(Expr Left, Expr Right)
{
    /// <summary>Changes its sign where a path crosses the level.</summary>
    public Expr Gap { get; } = Sum.Of([Left - Right]);

    /// <summary>True when the gap can jump while the path moves smoothly, so that it cannot be interpolated.</summary>
    public bool HasSteps { get; } = new[] { Left, Right }.Nodes()
        .Any(node => node is Call { IsCondition: true } or Call { Function: Function.Floor } && !node.IsFixed);
}

/// <summary>The paths, one bit each, in which a gap is below zero, at it and above it.</summary>
internal readonly record struct Signs(ulong Below, ulong At, ulong Above);

/// <summary>A model's <c>when</c> conditions, as logic over the signs of a few gaps.</summary>
internal sealed class Levels
{
    private readonly List<Level> levels = [];
    private readonly Logic[] conditions;

    public Levels(Expr[] conditions) => this.conditions = Array.ConvertAll(conditions, Read);

    private delegate ulong Logic(Signs[] signs);

    public IReadOnlyList<Level> All => levels;

    public int Conditions => conditions.Length;

    /// <summary>The paths in which a condition holds, given the signs of each level's gap.</summary>
    public ulong Holds(int trigger, Signs[] signs) => conditions[trigger](signs);

    private Logic Read(Expr condition)
    {
        switch (condition)
        {
            case Call { Function: Function.And or Function.Or, Operands: [var x, var y] } call:
                var first = Read(x);
                var second = Read(y);
                return call.Function == Function.And
                    ? signs => first(signs) & second(signs)
                    : signs => first(signs) | second(signs);
            case Call { Function: Function.Not, Operands: [var x] }:
                var inner = Read(x);
                return signs => ~inner(signs);
            case Call { IsCondition: true, Operands: [var left, var right] } call:
                return Compare(call.Function, new Level(left, right));
            case Constant:
                return _ => condition.IsZero ? 0 : ulong.MaxValue;
            default:
                return Read(Call.Of(Function.Not, Call.Equal(condition, 0)));
        }
    }

    // I > c and I <= c share one level, which a path then crosses once for both.
    private Logic Compare(Function comparison, Level level)
    {
        var opposite = new Level(level.Right, level.Left);
        var index = levels.FindIndex(known => known.Gap == level.Gap || known.Gap == opposite.Gap);
        if (index < 0)
        {
            index = levels.Count;
            levels.Add(level);
        }

        var isTurned = levels[index].Gap != level.Gap;
        return signs => (comparison == Function.Less ? 0 : signs[index].At)
            | (comparison == Function.Equal ? 0 : isTurned ? signs[index].Above : signs[index].Below);
    }
}
