using System.Reflection.Emit;
using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>Why the compiled loop stopped.</summary>
internal enum LoopExit
{
    /// <summary>The next transition falls after the time asked for.</summary>
    Reached,

    /// <summary>The random numbers are used up.</summary>
    Exhausted,

    /// <summary>The condition of an event has changed.</summary>
    Triggered,

    /// <summary>The next transition is not a plain flow, or a rate needs a closer look. Its random numbers are still unused.</summary>
    Unusual,
}

/// <summary>Gillespie's direct method for one model, compiled whole, so that the states stay in registers and nothing is called.</summary>
internal sealed unsafe class DirectLoop
{
    private readonly Body body;

    private DirectLoop(Body body, ScalarKernel invariants) => (this.body, Invariants) = (body, invariants);

    private delegate int Body(double* point, double* invariants, double* conditions, ref Tally tally, ref nint next, double* end, double until);

    /// <summary>What no flow changes: parameters, the regime, and conserved totals such as S + I + R.</summary>
    public ScalarKernel Invariants { get; }

    /// <returns>Null if a rate needs quadrature at each transition.</returns>
    public static DirectLoop? TryCompile(Channel[] channels, Expr[] conditions, Expr[] inputs, bool tracksOutbreak)
    {
        var totals = new Dictionary<Expr, Expr>();
        var hide = Traversal.Rewriter(HideTotal);
        var rates = Array.ConvertAll(channels, channel => hide(channel.Rate));
        int[] changing = [.. channels.SelectMany(channel => channel.Changes).Select(change => change.State).Distinct()];
        var layout = new ScalarLayout(Array.ConvertAll(changing, state => inputs[state]));
        if (rates.Concat(conditions).Nodes().Any(node => node is Integral && layout.Varies(node)))
        {
            return null;
        }

        Type[] parameters = [typeof(object), typeof(double*), typeof(double*), typeof(double*), typeof(Tally).MakeByRefType(), typeof(nint).MakeByRefType(), typeof(double*), typeof(double)];
        var method = new DynamicMethod("Direct", typeof(int), parameters, typeof(DirectLoop), skipVisibility: true);
        new DirectLoopWriter(method.GetILGenerator(), layout, changing, tracksOutbreak).Write(channels, rates, conditions);
        return new DirectLoop(method.CreateDelegate<Body>(layout), ScalarKernel.Compile([.. layout.Constants.Select(constant => constant.Substitute(totals))], inputs));

        Expr? HideTotal(Expr node)
        {
            if (node is not Sum || !node.Uses(Dependence.State) || !Array.TrueForAll(channels, channel => Conserves(channel, node)))
            {
                return null;
            }

            var name = Symbol.Local($"(total {totals.Count})");
            totals[name] = node;
            return name;
        }

        bool Conserves(Channel channel, Expr sum) =>
            sum.Operands.All(term => term.IsFixed || Product.SplitCoefficient(term).Unscaled is Symbol)
            && channel.Changes.Sum(change => change.Count * Product.CoefficientOf(sum.Derivative(inputs[change.State]))) == 0;
    }

    /// <summary>Makes transitions from <see cref="Tally.Time"/> on.</summary>
    /// <param name="conditions">The value that each event's condition had when it was last looked at.</param>
    /// <param name="pairs">An exponential and a uniform number for each transition.</param>
    /// <param name="used">How many of those numbers have been used; less than all.</param>
    public LoopExit Run(double[] point, double[] invariants, double[] conditions, ref Tally tally, double[] pairs, ref int used, double until)
    {
        fixed (double* x = point, c = invariants, held = conditions, first = pairs)
        {
            var next = (nint)(first + used);
            var exit = body(x, c, held, ref tally, ref next, first + pairs.Length, until);
            used = (int)((double*)next - first);
            return (LoopExit)exit;
        }
    }
}
