using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>A Poisson process and what each of its arrivals does.</summary>
/// <param name="Rate">May depend on states, time and the regime.</param>
/// <param name="Sizes">What an arrival adds to each of <see cref="Dynamics.States"/>, from the values just before it.</param>
/// <param name="Marks">The independent random numbers, drawn anew at each arrival, that the sizes may use.</param>
internal sealed record JumpProcess(string Name, Expr Rate, bool IsCompensated, ImmutableArray<Expr> Sizes, ImmutableArray<Mark> Marks)
{
    /// <summary>The new value of each state that an arrival changes.</summary>
    public ImmutableArray<Assignment> Assignments(Dynamics dynamics) =>
    [
        .. Sizes.Index().Where(size => !size.Item.IsZero)
            .Select(size => new Assignment(size.Index, dynamics.States[size.Index].Symbol + size.Item)),
    ];

    /// <summary>The mean of an expression over the marks.</summary>
    public Expr Mean(Expr expr) => Marks.Aggregate(expr, (inner, mark) => mark.Mean(inner));
}
