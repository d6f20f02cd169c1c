using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>A statement to be tested: whenever all the hypotheses hold, so do all the conclusions.</summary>
/// <param name="Text">Everything after the colon, as written.</param>
/// <param name="Hypotheses">Made of parameters and queries; a state in one stands for its initial value.</param>
internal sealed record Claim(string Name, string Text, ImmutableArray<Condition> Hypotheses, ImmutableArray<Conclusion> Conclusions)
{
    /// <summary>The name of the <see cref="NamedCall"/> that stands for <c>N(0)</c>, the initial value of its argument.</summary>
    public const string InitialValue = "initial";

    /// <summary>The scenarios in which it is checked unless the user chooses values; none means the file's own values.</summary>
    public ImmutableArray<string> Scenarios { get; init; } = [];

    /// <summary>True when it speaks of the model with its noise switched off.</summary>
    public bool IsWithoutNoise { get; init; }
}

/// <summary>Something that is true or false.</summary>
/// <param name="Value">1 where it holds and 0 where it does not.</param>
/// <param name="Comparison">Its two sides, if it is a single comparison.</param>
internal sealed record Condition(string Text, Expr Value, Comparison? Comparison)
{
    /// <summary>The comparisons that it joins with <c>or</c>, <c>and</c> or <c>not</c>.</summary>
    public ImmutableArray<Condition> Parts { get; init; } = [];
}

/// <summary>Two sides in the order written.</summary>
/// <param name="Sign">One of <c>&lt; &lt;= &gt; &gt;= == !=</c>.</param>
internal sealed record Comparison(Expr Left, string Sign, Expr Right);

/// <summary>What a claim can conclude.</summary>
internal enum ConclusionKind
{
    /// <summary>The infected compartments tend to zero.</summary>
    Extinct,

    /// <summary>The disease does not die out.</summary>
    Persistent,

    /// <summary>The states settle to a stationary law in which the disease is present.</summary>
    Stationary,

    /// <summary>Paths tend to the endemic equilibrium, or to the disease-free one if there is none.</summary>
    Converges,

    /// <summary>Every compartment ends up above some positive level, and stays there.</summary>
    Permanent,

    /// <summary>The condition holds on every path at every time.</summary>
    Always,

    /// <summary>At every time, the comparison holds between the means over paths of its two sides.</summary>
    InMean,

    /// <summary>A comparison of <c>growth(...)</c> or <c>average(...)</c>, or of constants alone.</summary>
    Bound,
}

/// <summary>One of the things that a claim concludes.</summary>
/// <param name="Condition">For the last three kinds.</param>
internal sealed record Conclusion(ConclusionKind Kind, string Text, Condition? Condition = null);
