using Sirocco.Models;
using Sirocco.Symbolic;
using Sirocco.Tests.Symbolic;
using static Sirocco.Tests.Symbolic.RandomExpr;

namespace Sirocco.Tests.Models;

public class StructureTests
{
    private static readonly StateVariable Compartment = new(X, IsCompartment: true, 0, 0, []);

    [Fact]
    public void The_parts_of_a_split_add_up_to_the_whole()
    {
        foreach (var (expr, twin) in Many(500, seed: 3))
        {
            var (rest, rate, rough) = LinearSplit.Of(expr, Compartment);
            AssertClose(twin(0.4, 1.7), (rest + (rate * X) + rough).At(0.4, 1.7), 1e-9, expr);
        }
    }

    [Fact]
    public void A_rate_keeps_its_digits_where_the_formula_cancels()
    {
        Assert.Equal(3, LinearSplit.Of(1 - Call.Exp(-Y * X), Compartment).Rate.At(1e-100, 3), 1e-12);
        Assert.Equal(3, LinearSplit.Of(Call.Log(1 + (Y * X)), Compartment).Rate.At(1e-100, 3), 1e-12);
    }

    [Fact]
    public void Overlapping_and_weighted_totals_are_found()
    {
        var dynamics = Model.Parse("state A = 1, E = 1, C = 0, P = 0; 2 A + E -> C : A*A*E; C -> E + P : C").Dynamics;
        var totals = ConservedTotals.NonNegative(4, ConservedTotals.AllChanges(dynamics)).Select(weights => string.Join(' ', weights));
        Assert.Equal(["0 1 1 0", "1 0 2 2"], totals.Order());
        Assert.Equal(2, ConservedTotals.Basis(4, ConservedTotals.AllChanges(dynamics)).Count);
    }

    [Theory]
    [InlineData("state S = 250, V = 0; S -> V : 100", "The flow S -> V does not vanish at S = 0")]
    [InlineData("state S = 1; brownian W; dS = -S dt + 0.1 dW", "The noise term 0.1 dW does not vanish at S = 0")]
    [InlineData("state S = 5, I = 1; S' = -2*I; I' = -I", "The term -2*I does not vanish at S = 0")]
    public void A_leak_is_named(string text, string message) => Assert.StartsWith(message, Assert.Single(BoundaryLeaks.Find(Model.Parse(text))).Message);

    [Fact]
    public void Many_long_leaks_make_a_few_short_messages()
    {
        var names = Enumerable.Range(0, 30).Select(i => $"X{i}").ToList();
        var messages = BoundaryLeaks.Find(Model.Parse("brownian W\n" + string.Concat(names.Select(name => $"state {name} = 1\nd{name} = ({string.Join(" + ", names)}) dW\n")))).Messages().ToList();
        Assert.Equal(5, messages.Count);
        Assert.All(messages, message => Assert.InRange(message.Length, 1, 200));
        Assert.StartsWith("26 more terms do not vanish at zero, in X4, X5", messages[^1]);
    }

    [Theory]
    [InlineData("state S = 9, R = 0; S' = -S; R' = 10 - S - R")]
    [InlineData("state A = 1, B = 1; A -> B : A - 2*B")]
    [InlineData("state X = 1; brownian W; dX = (1 - X) dt + sqrt(X) dW")]
    public void A_model_that_stays_non_negative_has_no_leak(string text) => Assert.Empty(BoundaryLeaks.Find(Model.Parse(text)));
}
