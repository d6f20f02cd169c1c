using Sirocco.Kernels.Vectors;
using Sirocco.Models;

namespace Sirocco.Simulation.Stepped;

/// <summary>The powers of the step at which errors shrink.</summary>
/// <param name="Strong">Of a single path.</param>
/// <param name="Weak">Of a mean.</param>
/// <param name="NoiseFree">When there is no noise.</param>
internal readonly record struct Order(double Strong, double Weak, double NoiseFree);

/// <param name="Next">The states after the step.</param>
/// <param name="Unclipped">The same before any was held at zero.</param>
internal readonly record struct StepResult(ImmutableArray<Value> Next, ImmutableArray<Value> Unclipped)
{
    /// <summary>Above 1 where the step was far too long for the path; null if the scheme cannot tell.</summary>
    public Value? Strain { get; init; }
}

/// <summary>A rule for one step of fixed length, written as vector instructions.</summary>
internal abstract class Scheme
{
    public abstract Order Order { get; }

    /// <summary>True if it holds compartments at zero or above and restores conserved totals.</summary>
    public virtual bool KeepsInvariants => false;

    /// <summary>True if a step that is far too long is taken again in parts. Otherwise it is only reported.</summary>
    public virtual bool ShortensSteps => false;

    public abstract StepResult Step(StepFrame frame);

    /// <summary>Where this model does not get the declared order.</summary>
    public virtual IEnumerable<string> Warnings(Dynamics dynamics) => [];
}
