namespace Sirocco.Generator;

/// <summary>A total rate from one variable to another. Null is the world outside.</summary>
internal sealed record Flow(Variable? From, Variable? To, Formula Rate);

/// <summary>A variable with its new value in an event, or with its coefficient in a noise.</summary>
internal sealed record Effect(Variable Variable, Formula Formula);

/// <summary>A Brownian motion and the variables that it moves.</summary>
/// <param name="Perturbs">If given, the effects are those of perturbing the transmission rate by this much.</param>
internal sealed record Brownian(string Name, IReadOnlyList<Effect> Effects, Parameter? Perturbs = null);

/// <summary>A Poisson process with uniform sizes. Each effect is proportional to <see cref="JumpSize"/>.</summary>
internal sealed record Jumps(
    Parameter Rate, double Smallest, double Largest, bool IsCompensated, IReadOnlyList<Effect> Effects);

/// <summary>A Markov chain of two regimes.</summary>
internal sealed record Regimes(Variable Second, Parameter RateOfEntry, Parameter RateOfExit);

/// <summary>An event at a time or, if it repeats, at each multiple of that time.</summary>
internal sealed record TimedEvent(Parameter Time, bool Repeats, IReadOnlyList<Effect> Effects);

/// <summary>An event that fires each time its condition turns true.</summary>
internal sealed record TriggeredEvent(Formula Condition, IReadOnlyList<Effect> Effects);

/// <summary>A day on which a rate jumps, and the days until it does so again (infinite if it does not).</summary>
internal sealed record Breakpoint(double First, double Period = double.PositiveInfinity);
