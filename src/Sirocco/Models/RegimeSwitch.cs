using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>A transition of the Markov chain, between two indices into <see cref="Dynamics.Regimes"/>.</summary>
/// <param name="Rate">May depend on states and time.</param>
internal sealed record RegimeSwitch(int From, int To, Expr Rate);
