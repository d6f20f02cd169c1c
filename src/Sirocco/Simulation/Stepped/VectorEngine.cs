using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>A model compiled to vector kernels for a method with a fixed step. It holds no parameter values.</summary>
internal sealed class VectorEngine : Engine
{
    public VectorEngine(Dynamics model, Method method, ImmutableArray<Expr> outputs, VectorWidth width)
    {
        Width = width;
        Scheme = SchemeFor(method);
        StateNames = [.. model.States.Select(state => state.Name)];

        var taps = new DelayTaps();
        var dynamics = ItoForm.Of(model.Map(taps.Replace));
        outputs = [.. outputs.Select(taps.Replace)];
        (dynamics, var isHeld) = Scheme.KeepsInvariants ? BoundaryLimiter.Apply(dynamics, StateRows.DtSymbol) : (dynamics, []);
        dynamics = method == Method.Langevin ? ItoForm.WithDemographicNoise(dynamics) : dynamics;
        Noises = dynamics.Brownians.Length;

        var code = new VectorCode(width);
        Layout = new StateRows(code, dynamics, taps.Taps);
        Totals = [.. (Scheme.KeepsInvariants ? RestorableTotals(dynamics) : []).Select(weights => (weights, code.NewRow()))];
        Instants = new InstantProgram(Layout, dynamics, Targets);
        Delays = taps.Taps.Count == 0 ? null : new DelayProgram(taps, dynamics, Layout);
        Watch = method == Method.Langevin && dynamics.States.Any(state => state.IsInfected) ? new OutbreakWatch(Layout, dynamics) : null;

        Step = CompileStep(new StepFrame(Layout, dynamics, [.. Totals.Select(total => (total.Weights, code.Load(total.Row)))]), isHeld);
        Store[] atStart = [.. Targets(Layout.Values), .. Watch?.Start() ?? []];
        Start = atStart.Length == 0 ? null : code.Compile(atStart);
        (OutputRows, Observe) = CompileOutputs(outputs);
        Prepare = code.CompilePreparation();
        (RowCount, Inputs) = (code.RowCount, [.. code.Inputs]);

        Warnings = [.. taps.Warnings, .. Scheme.Warnings(model)];
        BlockWide = [.. Delays?.Settings ?? [], .. Instants.Timed.SelectMany(timed => new[] { timed.Event.First, timed.Event.Period }).OfType<Expr>()];
    }

    public override ImmutableArray<Expr> BlockWide { get; }

    public override ImmutableArray<string> Warnings { get; }

    public VectorWidth Width { get; }

    public Scheme Scheme { get; }

    public ImmutableArray<string> StateNames { get; }

    public int Noises { get; }

    public int RowCount { get; }

    public StateRows Layout { get; }

    public ImmutableArray<KeyValuePair<Expr, Row>> Inputs { get; }

    public ImmutableArray<Row> OutputRows { get; }

    /// <summary>The conserved totals, each with the row that holds the value it is restored to.</summary>
    public ImmutableArray<(double[] Weights, Row Row)> Totals { get; }

    public InstantProgram Instants { get; }

    public DelayProgram? Delays { get; }

    public OutbreakWatch? Watch { get; }

    /// <summary>Computes all that depends only on the parameters and the length of the step.</summary>
    public VectorKernel Prepare { get; }

    public VectorKernel? Start { get; }

    public VectorKernel Step { get; }

    /// <summary>Fills the output rows that are not states' rows.</summary>
    public VectorKernel? Observe { get; }

    public static Scheme SchemeFor(Method method) => method switch
    {
        Method.Euler => new EulerScheme(),
        Method.Milstein => new MilsteinScheme(),
        _ => new PositiveScheme(),
    };

    public override PathBlock CreateBlock(Stepping stepping) => new VectorBlock(this, stepping);

    // Where totals overlap, the last one restored holds exactly, so the widest goes last.
    private static IEnumerable<double[]> RestorableTotals(Dynamics dynamics) =>
        ConservedTotals.NonNegative(dynamics.States.Length, [dynamics.Drift, .. ConservedTotals.NoiseChanges(dynamics)])
            .Where(weights => NoiseFreeTotals.Members(weights).Count() > 1 && NoiseFreeTotals.Members(weights).All(i => dynamics.States[i].IsCompartment))
            .OrderBy(weights => NoiseFreeTotals.Members(weights).Count());

    private IEnumerable<Store> Targets(ImmutableArray<Value> states) => Totals.Select(total => new Store(total.Row, PositiveScheme.WeightedSum(states, total.Weights)));

    private VectorKernel CompileStep(StepFrame frame, ImmutableArray<Expr> isHeld)
    {
        var code = frame.Code;
        var (next, unclipped) = Scheme.Step(frame);
        var lowest = unclipped.Where((_, i) => frame.Dynamics.States[i].IsCompartment)
            .Concat(isHeld.Select(condition => -frame.Start[condition]))
            .Aggregate(code.Load(Layout.Lowest), (low, value) => value.Apply(Op.MinNative, low));
        return code.Compile(
            [
                .. Layout.States.Zip(next, (row, value) => new Store(row, value)),
                new Store(Layout.Lowest, lowest),
                .. Instants.RunClocks(frame, next),
                .. Watch?.Step(frame, next) ?? [],
            ]);
    }

    private (ImmutableArray<Row>, VectorKernel?) CompileOutputs(ImmutableArray<Expr> outputs)
    {
        var values = outputs.Select(output => Layout.Now[output]).ToList();
        ImmutableArray<Row> rows = [.. values.Select(value => Layout.Values.Contains(value) ? value.Row : Layout.Code.NewRow())];
        var stores = rows.Zip(values, (row, value) => new Store(row, value)).Where(store => !Layout.Values.Contains(store.Value)).ToList();
        return (rows, stores.Count == 0 ? null : Layout.Code.Compile(stores));
    }
}
