using Sirocco.Models;
using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>Every equilibrium against one parameter: solid where it is stable, and dashed where it is not.</summary>
internal static class BifurcationFigure
{
    private const int MostChangesListed = 8;

    public static SweepFigure Of(Sweep sweep, int across, IReadOnlyList<NamedValue> outputs, bool isLog, CancellationToken cancellation)
    {
        var axis = sweep.Axes[across];
        var diagram = Bifurcation.Of(sweep.Plan.Points.ModelAt(0), axis, [.. outputs.Select(output => output.Value)], sweep.Plan.Threads, cancellation);
        var branches = diagram.Branches.Where(branch => branch.Parameter.Count > 1).OrderBy(branch => (branch.IsEndemic, branch.IsStable != true)).ToList();
        var namesInfected = sweep.Plan.Model.Dynamics.States.Any(state => state.IsInfected);
        var panels = outputs.Select((output, i) => new Panel(SweepAxes.Of(axis), new Axis(Label.Math(output.Name) + " at equilibrium") { IsLog = isLog }, [.. branches.Select(branch => LineOf(branch, i))]));
        var changes = string.Join(", ", diagram.Changes.Take(MostChangesListed).Select(value => Numbers.Short(value)));
        return new SweepFigure(
            new Figure([.. panels]),
            diagram.Changes.IsEmpty ? [] : [$"The noise-free model's equilibria change in number or stability at {axis.Name} = {changes}{(diagram.Changes.Length > MostChangesListed ? " and more" : "")}."],
            diagram.Problem is null ? [] : [diagram.Problem]);

        Line LineOf(Branch branch, int output) => new(
            (!namesInfected ? "" : branch.IsEndemic ? "endemic, " : "disease-free, ") + branch.IsStable switch { true => "stable", false => "unstable", null => "stability undecided" },
            branch.Parameter,
            [.. branch.Values.Select(values => values[output])])
        {
            Color = branch.IsEndemic ? Palette.Vermilion : Palette.Green,
            Dash = branch.IsStable switch { true => Dash.Solid, false => Dash.Dashed, null => Dash.Dotted },
            Width = branch.IsStable == true ? 1.6 : 1.1,
        };
    }
}
