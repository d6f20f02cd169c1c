using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>The past values and delay integrals that a system needs, compiled.</summary>
internal sealed class DelayTerms
{
    /// <param name="driving">Expressions that are needed at every stage of a step.</param>
    /// <param name="observed">Expressions that are needed only at outputs and events.</param>
    /// <param name="present">The states, time and the regime.</param>
    public DelayTerms(Dynamics dynamics, Expr[] driving, Expr[] observed, Expr[] present)
    {
        var (terms, seen) = (new List<Expr>(), new HashSet<Expr>());
        Array.ForEach(driving, Collect);
        DrivingCount = terms.Count;
        Array.ForEach(observed, Collect);
        Terms = [.. terms];

        Indices = [.. Terms.Nodes().OfType<Past>().Select(past => dynamics.IndexOf(past.State.Name)).Distinct()];
        States = Array.ConvertAll(Indices, index => dynamics.States[index]);
        Histories = Array.ConvertAll(States, state => state.History is null ? null : new Curve(state.History, Symbol.Time));
        Integrands = [.. Terms.Select((term, i) => term is Integral integral ? new DelayIntegrand(integral, this, present, isWatched: i < DrivingCount) : null)];

        void Collect(Expr node)
        {
            if (!node.Uses(Dependence.Past) || !seen.Add(node))
            {
                return;
            }

            if (node is Past or Integral)
            {
                terms.Add(node);
                return;
            }

            foreach (var operand in node.Operands)
            {
                Collect(operand);
            }
        }
    }

    /// <summary>Each is a <see cref="Past"/> or an <see cref="Integral"/>; those that drive the system come first.</summary>
    public Expr[] Terms { get; }

    public int DrivingCount { get; }

    /// <summary>For each term that is an integral, its integrand.</summary>
    public DelayIntegrand?[] Integrands { get; }

    /// <summary>The states whose past is needed.</summary>
    public StateVariable[] States { get; }

    /// <summary>Where each of <see cref="States"/> is among all the states.</summary>
    public int[] Indices { get; }

    public Curve?[] Histories { get; }

    public int SlotOf(Past past) => Array.FindIndex(States, state => state.Symbol == past.State);
}
