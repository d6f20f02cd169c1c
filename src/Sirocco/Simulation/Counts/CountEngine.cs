using Sirocco.Simulation.Ode;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>A method that counts whole individuals.</summary>
internal abstract class CountEngine : Engine
{
    protected CountEngine(Model model, EngineOptions options)
    {
        Compiled = new CountSystem(model, options);
        if (Compiled.Background is { Noisy.Length: > 0 } background)
        {
            var names = string.Join(", ", background.Noisy.Select(state => Compiled.Dynamics.States[state].Name));
            var step = background.NoiseStep(model);
            Warnings =
            [
                $"The Brownian noise of {names} is added in steps, which leaves a bias of the order of the step. Unless --dt gives it, the step is a thousandth of the time"
                + (double.IsFinite(step) ? $", and at most {TextPrinter.Rounded(step, 3)}." : "."),
            ];
        }
    }

    public override ImmutableArray<string> Warnings { get; } = [];

    protected CountSystem Compiled { get; }

    public override PathBlock CreateBlock(Stepping stepping)
    {
        CountValues? last = null;
        return new ScalarBlock(Compiled.Outputs.OutputCount, () => CreatePath(stepping, model => last = last?.Model == model ? last : new CountValues(Compiled, model)));
    }

    protected abstract ScalarPath CreatePath(Stepping stepping, Func<Model, CountValues> bind);
}

/// <summary>Gillespie's process. It uses <see cref="Stepping.Dt"/> only for the Brownian noise of states that are not counts.</summary>
internal sealed class ExactEngine(Model model, EngineOptions options) : CountEngine(model, options)
{
    /// <summary>How many transitions the paths of one of this engine's blocks have made.</summary>
    public static long Transitions(PathBlock block) => Enumerable.Range(0, block.Count).Sum(lane => ((ExactPath)((ScalarBlock)block)[lane]).Transitions);

    protected override ScalarPath CreatePath(Stepping stepping, Func<Model, CountValues> bind) => new ExactPath(Compiled, stepping, bind);
}

/// <summary>Leaps of at most <see cref="Stepping.Dt"/>.</summary>
internal sealed class TauEngine(Model model, EngineOptions options) : CountEngine(model, options)
{
    protected override ScalarPath CreatePath(Stepping stepping, Func<Model, CountValues> bind) => new TauPath(Compiled, stepping, bind);
}
