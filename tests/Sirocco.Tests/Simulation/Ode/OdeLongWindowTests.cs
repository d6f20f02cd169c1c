namespace Sirocco.Tests.Simulation.Ode;

public class OdeLongWindowTests
{
    // X = exp(-t/2) at all times solves X' = -c H, where the integral H is a known multiple of X.
    [Theory]
    [InlineData("integral(u, 0, 60, X(t - u))/(2*(exp(30) - 1))")]
    [InlineData("integral(u, 0, 60, exp(-u/2)*X(t - u))/60")]
    [InlineData("integral(u, 1, 61, exp(-1.5*u)*X(t - u - 2))/(1 - exp(-60))")]
    public void A_window_of_many_steps_keeps_its_relative_precision(string delayed)
    {
        var solved = new Solved($"state X = 1, Y = 1; history X = exp(-t/2); X' = -X/2; let H = {delayed}; Y' = -Y*H/X/2", 500, outputs: "H");
        foreach (var time in new[] { 17.3, 60, 123.4, 500 })
        {
            solved.Is(Math.Exp(-time / 2), "H", time, 1e-6);
            solved.Is(Math.Exp(-time / 2), "Y", time, 1e-4);
        }
    }
}
