using Sirocco.Kernels.Vectors;
using Sirocco.Models;

namespace Sirocco.Simulation.Stepped;

/// <summary>What a scheme builds one step from.</summary>
internal sealed class StepFrame
{
    // Time is read just inside the step, so that if(t < 10, a, b) is right on both sides of a grid point at 10.
    private const double Inset = 1e-9;

    private readonly StateRows layout;

    public StepFrame(StateRows layout, Dynamics dynamics, ImmutableArray<(double[] Weights, Value Target)> totals)
    {
        (this.layout, Dynamics, Totals) = (layout, dynamics, totals);
        Dt = Code.Load(layout.Dt, isFixed: true);
        RootDt = Dt.Apply(Op.Sqrt);
        Normals = [.. dynamics.Brownians.Select((_, j) => Code.Load(new Row(j, IsStreamed: true)))];
        Start = layout.ScopeAt(States, Code.Time + (Inset * Dt));
    }

    public VectorCode Code => layout.Code;

    /// <summary>Itô equations without delays.</summary>
    public Dynamics Dynamics { get; }

    /// <summary>The conserved totals and the values that they should have.</summary>
    public ImmutableArray<(double[] Weights, Value Target)> Totals { get; }

    public ImmutableArray<Value> States => layout.Values;

    public Value Dt { get; }

    public Value RootDt { get; }

    /// <summary>Each Brownian increment divided by <see cref="RootDt"/>.</summary>
    public ImmutableArray<Value> Normals { get; }

    public Scope Start { get; }

    public Scope End(ImmutableArray<Value> states) => layout.ScopeAt(states, Code.Time + ((1 - Inset) * Dt), isEndOfStep: true);

    /// <summary>The sum of each coefficient, at the start of the step, times its Brownian increment.</summary>
    public Value Noise(IEnumerable<Symbolic.Expr> coefficients, Value? plus = null) =>
        coefficients.Select((coefficient, j) => RootDt * Start[coefficient] * Normals[j]).Aggregate(plus ?? Code.Zero, (total, term) => total + term);
}
