namespace Sirocco.Tests.Analysis;

public class EquilibriumSearchTests
{
    private const int Draws = 60;

    public static TheoryData<string> Models =>
    [
        "param b1 = 0.6, b2 = 0.5, g = 0.2, mu = 0.05, c = 0.7; state S = 0.98, I1 = 0.01, I2 = 0.01, R1 = 0, R2 = 0, J1 = 0, J2 = 0; infected I1, I2, J1, J2; "
            + "let f1 = b1*(I1 + J1); let f2 = b2*(I2 + J2); S' = mu - (mu + f1 + f2)*S; I1' = f1*S - (g + mu)*I1; I2' = f2*S - (g + mu)*I2; "
            + "R1' = g*I1 - (c*f2 + mu)*R1; R2' = g*I2 - (c*f1 + mu)*R2; J1' = c*f1*R2 - (g + mu)*J1; J2' = c*f2*R1 - (g + mu)*J2",
        "param L = 10, d = 0.05, b = 0.004, a = 0.5, k = 5, u = 3, c = 0.1, h = 0.2; state x = 200, y = 0, v = 1, z = 1; infected y, v; "
            + "x' = L - d*x - b*x*v; y' = b*x*v - a*y - y*z; v' = k*y - u*v; z' = c*y*z - h*z",
        "param mu = 0.05, beta = 2, p = 2, k = 0.02, r = 0.5; state S = 0.3, E = 0.3, I = 0.3, T = 0; infected E, I; let f = beta*I/(S + E + I + T); "
            + "S' = mu - (mu + f)*S; E' = f*(S + T) - p*f*E - (mu + k)*E; I' = p*f*E + k*E - (mu + r + 0.05)*I; T' = r*I - (f + mu)*T",
        "param Lh = 10, mh = 0.02, Lv = 500, mv = 0.1, b = 0.1, g = 0.1, d = 0.1, w = 0.05; state Sh = 300, Ih = 200, Rh = 0, Sv = 4000, Iv = 500; infected Ih, Iv; let N = Sh + Ih + Rh; "
            + "Sh' = Lh - b*Sh*Iv/N - mh*Sh + w*Rh; Ih' = b*Sh*Iv/N - (g + d + mh)*Ih; Rh' = g*Ih - (w + mh)*Rh; Sv' = Lv - b*Sv*Ih/N - mv*Sv; Iv' = b*Sv*Ih/N - mv*Iv",
        "param r = 1, K = 100, beta = 0.02, a = 0.02, e = 0.5, m = 0.4, d = 0.4; state S = 50, I = 5, P = 5; infected I; "
            + "S' = r*S*(1 - (S + I)/K) - beta*S*I - a*S*P; I' = beta*S*I - m*I - 0.5*a*I*P; P' = e*a*(S + 0.5*I)*P - d*P",
        "param A = 2, d = 0.1, k = 0.1, a = 0.5, g = 0.5, w = 0.1; state S = 10, I = 8, R = 0; infected I; S' = A - d*S - k*S*I^2/(1 + a*I^2) + w*R; I' = k*S*I^2/(1 + a*I^2) - (d + g)*I; R' = g*I - (d + w)*R",
    ];

    [Theory]
    [MemberData(nameof(Models))]
    public void Wherever_the_solver_comes_to_rest_with_infection_the_search_has_found_a_stable_equilibrium(string text)
    {
        var (family, random, settled) = (Model.Parse(text), new Random(13), 0);
        var infected = family.Dynamics.States.Where(state => state.IsInfected).Select(state => state.Name).ToList();
        for (var draw = 0; draw < Draws; draw++)
        {
            var model = family.ParameterNames.Aggregate(family, (each, name) => each.With(name, each[name] * Math.Pow(3, (2 * random.NextDouble()) - 1)));
            var run = Simulator.Run(model, new RunSettings { Time = 4000, Every = 500, Threads = 1 });
            var size = model.StateNames.Max(name => run.Final(name).Mean);
            if (infected.Exists(name => run.Final(name).Mean > 1e-4 * size) && model.StateNames.All(name => Math.Abs(run.Final(name).Mean - run.Series(name)[^2].Mean) < 1e-8 * size))
            {
                settled++;
                Assert.True(
                    Analyzer.Endemic(model).Any(each => each.IsStable == true && model.StateNames.All(name => Math.Abs(each.State[name] - run.Final(name).Mean) < 1e-5 * size)),
                    $"Draw {draw}: {string.Join(", ", model.StateNames.Select(name => run.Final(name).Mean))}");
            }
        }

        Assert.InRange(settled, 5, Draws);
    }
}
