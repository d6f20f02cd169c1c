using Sirocco.Symbolic;
using static Sirocco.Tests.Symbolic.RandomExpr;

namespace Sirocco.Tests.Symbolic;

public class ExprTests
{
    [Fact]
    public void Simplifying_and_expanding_keep_the_value()
    {
        foreach (var (expr, twin) in Many(500, seed: 1))
        {
            AssertClose(twin(0.7, 1.3), expr.At(0.7, 1.3), 1e-11, expr);
            AssertClose(twin(0.7, 1.3), expr.Expand().At(0.7, 1.3), 1e-10, expr);
        }
    }

    [Fact]
    public void Derivatives_match_central_differences()
    {
        const double Step = 1e-6;
        foreach (var (expr, twin) in Many(500, seed: 2))
        {
            AssertClose((twin(0.73 + Step, 1.31) - twin(0.73 - Step, 1.31)) / (2 * Step), expr.Derivative(X).At(0.73, 1.31), 1e-6, expr);
        }
    }

    [Fact]
    public void Equality_ignores_the_order_of_terms_but_printing_keeps_it()
    {
        Assert.Equal((X * Y) + X, X + (Y * X));
        Assert.NotEqual(X - Y, Y - X);
        Assert.NotEqual(Power.Of(X, Y), Power.Of(Y, X));
        Assert.Equal("y*x + x", ((Y * X) + X).ToString());
    }

    [Fact]
    public void The_root_of_a_square_is_not_its_base() => Assert.Equal(3, Power.Sqrt(X * X).At(-3, 0));

    [Fact]
    public void Division_by_a_whole_number_is_exact() => Assert.Equal(1, Call.Of(Function.Floor, X / 49).At(49, 0));

    [Fact]
    public void Quadrature_copes_with_a_singularity_and_a_step_and_admits_divergence()
    {
        Assert.Equal(2, Quadrature.Integrate(u => 1 / Math.Sqrt(u), 0, 1), 1e-9);
        Assert.Equal(2, Quadrature.Integrate(u => 1 / Math.Sqrt(1 - u), 0, 1), 1e-6);
        Assert.All([0.3, 1.252, 1.2499, 2.5, 4.9999, 1e-5], step => Assert.Equal(step, Quadrature.Integrate(u => u < step ? 1 : 0, 0, 5), 1e-9));
        Assert.False(double.IsFinite(Quadrature.Integrate(u => 1 / u, 0, 1)));
    }
}
