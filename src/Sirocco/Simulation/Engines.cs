using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Simulation.Stepped;

namespace Sirocco.Simulation;

/// <summary>The one place that knows which engine serves which method.</summary>
internal static class Engines
{
    private const int MostRemembered = 32;

    private static readonly ConditionalWeakTable<Dynamics, ConcurrentDictionary<string, VectorEngine>> Compiled = [];

    public static Engine Compile(Model model, EngineOptions options) => options.Method switch
    {
        Method.Langevin when model.Dynamics.Flows.IsEmpty =>
            throw new InputException($"The langevin method needs flows such as 'S -> I : beta*S*I', and {model.Name} has only equations. Write it as flows, or use --method positive."),
        Method.Positive or Method.Euler or Method.Milstein or Method.Langevin => Vector(model, options),
        _ => throw new NotSupportedException(),
    };

    /// <summary>Positive if, at these parameter values, two paths can differ; otherwise the noise-free solver.</summary>
    public static Method DefaultMethod(Model model, params ImmutableArray<string> varying) =>
        model.Dynamics.Map(ZeroParameters.Remover(ZeroParameters.Of(model, varying))).IsRandom ? Method.Positive : Method.Ode;

    /// <summary>True for the methods that need a step, which <see cref="StepPilot"/> can choose.</summary>
    public static bool HasFixedStep(Method method) => method is Method.Positive or Method.Euler or Method.Milstein or Method.Langevin;

    // A vector engine holds no parameter values, so one serves every model with the same equations and zeros.
    private static VectorEngine Vector(Model model, EngineOptions options)
    {
        var zeros = ZeroParameters.Of(model, options.Varying);
        var remembered = Compiled.GetOrCreateValue(model.Dynamics);
        if (remembered.Count > MostRemembered)
        {
            remembered.Clear();
        }

        return remembered.GetOrAdd($"{options.Method};{string.Join(',', zeros)};{string.Join(',', options.Outputs.Select(output => output.Fingerprint))}", _ =>
        {
            var removeZeros = ZeroParameters.Remover(zeros);
            return new VectorEngine(model.Dynamics.Map(removeZeros), options.Method, [.. options.Outputs.Select(removeZeros)], VectorWidth.Best);
        });
    }
}
