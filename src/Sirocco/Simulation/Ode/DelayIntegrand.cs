using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>The body of a distributed delay, compiled for the inputs: the present, the variable, the past values, the modes.</summary>
internal sealed class DelayIntegrand
{
    /// <param name="isWatched">True when the integral drives the system, so that the steps follow its features.</param>
    public DelayIntegrand(Integral integral, DelayTerms terms, Expr[] present, bool isWatched)
    {
        if (integral.Body.Nodes().Any(node => node is Integral && node.Uses(Dependence.Past)) || !integral.From.IsFixed || !integral.To.IsFixed)
        {
            throw new InputException($"{integral} cannot be solved: a delay integral needs fixed limits, and cannot hold another one.");
        }

        Integral = integral;
        Pasts = [.. integral.Body.Nodes().OfType<Past>()];
        Slots = Array.ConvertAll(Pasts, terms.SlotOf);
        NeedsRefining = !isWatched;
        Kernel = new Curve(KernelOf(integral.Body), integral.Variable);

        var set = new SwitchSet(Dependence.Local | Dependence.Past, Dependence.Local | Dependence.Past);
        set.Freeze(integral.Body);
        Expr[] inputs = [.. present, integral.Variable, .. Pasts, .. set.Modes];
        Body = ScalarKernel.Compile([integral.Body], inputs);
        Switches = set.Switches.All(each => each.Argument.IsFixed) ? null : new CompiledSwitches(set, inputs);

        var slopes = Array.ConvertAll(Pasts, past => past.Lag.Derivative(integral.Variable));
        LagSlopes = Array.Exists(slopes, slope => slope.Contains(integral.Variable)) || Pasts.Select(past => past.Lag).Nodes().Any(node => node is Call && node.Contains(integral.Variable))
            ? null
            : slopes;
        Lags = LagSlopes is null ? ScalarKernel.Compile([.. Pasts.Select(past => past.Lag)], [integral.Variable]) : null;
        NeedsRefining |= LagSlopes is null;
        Growth = Switches is null && Pasts.Select(past => past.Lag).Distinct().Count() == 1 && slopes[0].IsOne ? GrowthOf(integral) : null;
    }

    public Integral Integral { get; }

    public Past[] Pasts { get; }

    /// <summary>Each past value's place in the <see cref="History"/>.</summary>
    public int[] Slots { get; }

    /// <summary>How each lag changes with the variable, if all do so in a straight line.</summary>
    public Expr[]? LagSlopes { get; }

    /// <summary>The lags as functions of the variable, if there are no <see cref="LagSlopes"/>.</summary>
    public ScalarKernel? Lags { get; }

    public ScalarKernel Body { get; }

    /// <summary>The factors of the body that depend on the variable alone.</summary>
    public Curve Kernel { get; }

    /// <summary>Set when the body has steps or corners that move with the solution.</summary>
    public CompiledSwitches? Switches { get; }

    /// <summary>True when resolving the kernel and the past may not be enough to resolve the body.</summary>
    public bool NeedsRefining { get; private set; }

    /// <summary>Set when the body is exp(Growth*variable) times a function of the past alone.</summary>
    public Expr? Growth { get; }

    private static Expr? GrowthOf(Integral integral)
    {
        var isKernel = Product.FactorsOf(integral.Body).ToLookup(factor => factor.IsFixed);
        var (kernel, rest) = (Product.Of(isKernel[true]), Product.Of(isKernel[false]));
        var growth = kernel.Derivative(integral.Variable) / kernel;
        var isStepped = kernel.Nodes().Any(node => node is Call { Function: not Function.Exp } && node.Contains(integral.Variable));
        return isStepped || growth.Contains(integral.Variable) || rest.WithoutDelays().Contains(integral.Variable) || rest.Uses(Dependence.State | Dependence.Time | Dependence.Regime)
            ? null
            : growth;
    }

    private Expr KernelOf(Expr node)
    {
        if (node.IsFixed)
        {
            return node.Contains(Integral.Variable) ? node : Expr.One;
        }

        if (node is Sum or Product)
        {
            // Unequal weights keep the kernels of two terms from cancelling.
            return node is Sum ? Sum.Of(node.Operands.Select((term, i) => Math.Sqrt(i + 2) * KernelOf(term))) : Product.Of(node.Operands.Select(KernelOf));
        }

        NeedsRefining |= node.WithoutDelays().Contains(Integral.Variable);
        return Expr.One;
    }
}
