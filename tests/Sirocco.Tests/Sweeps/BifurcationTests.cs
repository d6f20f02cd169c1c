using Sirocco.Sweeps;
using Sirocco.Symbolic;

namespace Sirocco.Tests.Sweeps;

public sealed class BifurcationTests
{
    [Fact]
    public void The_endemic_branch_takes_over_at_the_threshold()
    {
        var diagram = Of("param b = 1; state S = 9, I = 1; infected I; S -> I : b*S*I; I -> S : 5*I", 0, 1);
        Assert.Equal(0.5, Assert.Single(diagram.Changes), 1e-5);
        Assert.Equal([(false, true), (false, false), (true, true)], Kinds(diagram));
        var endemic = diagram.Branches.Single(branch => branch is { IsEndemic: true, IsStable: true });
        Assert.All(endemic.Parameter.Zip(endemic.Values), each => Assert.Equal(10 - (5 / each.First), each.Second[0], 1e-7));
    }

    [Fact]
    public void A_backward_bifurcation_has_its_fold_and_its_unstable_branch()
    {
        // Endemic levels solve b(1 + 4I)(1 - I) = 1, whose roots meet at b = 0.64, I = 0.375.
        var diagram = Of("param b = 1; state S = 0.9, I = 0.1; infected I; S -> I : b*(1 + 4*I)*S*I; I -> S : I", 0.3, 1.45);
        Assert.Equal([0.64, 1], diagram.Changes.Select(change => Math.Round(change, 4)));
        Assert.Equal([(false, true), (false, false), (true, true), (true, false)], Kinds(diagram));
        foreach (var branch in diagram.Branches.Where(branch => branch is { IsEndemic: true, IsStable: not null }))
        {
            var sign = branch.IsStable == true ? 1 : -1;
            Assert.All(branch.Parameter.Zip(branch.Values), each => Assert.Equal((3 + (sign * Math.Sqrt(25 - (16 / each.First)))) / 8, each.Second[0], 1e-5));
        }
    }

    private static Bifurcation Of(string model, double from, double to) => Bifurcation.Of(Model.Parse(model), new SweepAxis("b", from, to), [Symbol.State("I")], null, default);

    private static IEnumerable<(bool, bool?)> Kinds(Bifurcation diagram) =>
        diagram.Branches.Where(branch => branch.IsStable is not null).OrderBy(branch => (branch.IsEndemic, branch.IsStable != true)).Select(branch => (branch.IsEndemic, branch.IsStable));
}
