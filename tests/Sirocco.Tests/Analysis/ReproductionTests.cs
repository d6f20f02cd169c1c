using Sirocco.Analysis;

namespace Sirocco.Tests.Analysis;

public class ReproductionTests
{
    private const string Sir = "param L = 1, mu = 0.1, beta = 0.05, gamma = 0.2; state S = 9, I = 1, R = 0; infected I; ";

    // Each R0 is the sum, over the stages that a case passes through, of the chance to reach the stage, its length and its infectiousness.
    public static TheoryData<string, string> Textbook => new()
    {
        {
            "param L = 2, mu = 0.02, beta = 0.01, k = 0.3, g = 0.2; state S = 90, E = 0, I = 1, R = 0; infected E, I; "
            + "S' = L - mu*S - beta*S*I; E' = beta*S*I - (k + mu)*E; I' = k*E - (g + mu)*I; R' = g*I - mu*R",
            "k/(k + mu) * beta*(L/mu)/(g + mu)"
        },
        {
            "param Lh = 10, mh = 0.01, Lv = 500, mv = 0.1, b = 0.5, bh = 0.3, bv = 0.4, g = 0.1; state Sh = 900, Ih = 1, Rh = 0, Sv = 4000, Iv = 0; infected Ih, Iv; "
            + "let N = Sh + Ih + Rh; -> Sh : Lh; Sh -> Ih : b*bh*Sh*Iv/N; Ih -> Rh : g*Ih; Sh -> : mh*Sh; Ih -> : mh*Ih; Rh -> : mh*Rh; "
            + "-> Sv : Lv; Sv -> Iv : b*bv*Sv*Ih/N; Sv -> : mv*Sv; Iv -> : mv*Iv",
            "sqrt(b*bh/mv * b*bv*(Lv/mv)/(Lh/mh)/(g + mh))"
        },
        {
            "param L = 1, mu = 0.02, b1 = 0.5, b2 = 0.05, b3 = 0.2, n1 = 2, n2 = 0.1, n3 = 0.5; state S = 40, I1 = 1, I2 = 0, I3 = 0; infected I1, I2, I3; "
            + "let f = (b1*I1 + b2*I2 + b3*I3)/(S + I1 + I2 + I3); S' = L - mu*S - f*S; I1' = f*S - (mu + n1)*I1; I2' = n1*I1 - (mu + n2)*I2; I3' = n2*I2 - (mu + n3)*I3",
            "b1/(mu + n1) + n1/(mu + n1)*b2/(mu + n2) + n1/(mu + n1)*n2/(mu + n2)*b3/(mu + n3)"
        },
        {
            "param b = 0.1, b1 = 0.9, b2 = 0.6, g1 = 0.2, g2 = 0.1, nu = 0.3; state S = 0.98, I1 = 0.01, I2 = 0.01; infected I1, I2; "
            + "S' = b - b*S + g1*I1 + g2*I2 - (b1*I1 + b2*I2)*S; I1' = b1*I1*S - (b + g1)*I1 - nu*I1*I2; I2' = b2*I2*S - (b + g2)*I2 + nu*I1*I2",
            "max(b1/(b + g1), b2/(b + g2))"
        },
        {
            // Treatment with relapse: each return to I starts the same story again.
            "param mu = 0.02, beta = 0.3, eta = 0.1, tau = 0.5, g = 0.1, rho = 0.2, c = 0.3; state S = 0.9, I = 0.1, T = 0, R = 0; infected I, T; "
            + "S' = mu - mu*S - beta*S*(I + eta*T); I' = beta*S*(I + eta*T) - (mu + g + tau)*I + rho*T; T' = tau*I - (mu + rho + c)*T; R' = g*I + c*T - mu*R",
            "(beta/(mu + g + tau) + tau/(mu + g + tau)*beta*eta/(mu + rho + c)) / (1 - tau/(mu + g + tau)*rho/(mu + rho + c))"
        },
        {
            "param s = 1e4, d = 0.01, k = 2.4e-8, delta = 1, N = 3000, c = 23; state T = 1e6, I = 0, V = 0.001; infected I, V; T' = s - d*T - k*T*V; I' = k*T*V - delta*I; V' = N*delta*I - c*V",
            "N*k*(s/d)/c"
        },
        {
            "param mu = 0.02, beta = 0.9, phi = 0.05, theta = 0.01, eps = 0.8, g = 0.2; state S = 0.99, V = 0, I = 0.01; infected I; "
            + "-> S : mu; S -> V : phi*S; V -> S : theta*V; S -> I : beta*S*I; V -> I : (1 - eps)*beta*V*I; I -> : (g + mu)*I; S -> : mu*S; V -> : mu*V",
            "beta/(g + mu) * (mu + theta + (1 - eps)*phi)/(mu + theta + phi)"
        },
        {
            "param mu = 0.02, beta = 0.6, g = 0.2, tau = 5; state S = 0.9, E = 0.01, I = 0.01; infected E, I; let ripe = beta*exp(-mu*tau)*S(t - tau)*I(t - tau); "
            + "S' = mu - mu*S - beta*S*I; E' = beta*S*I - ripe - mu*E; I' = ripe - (g + mu)*I",
            "beta*exp(-mu*tau)/(g + mu)"
        },
        {
            "param b11 = 0.3, b12 = 0.1, b21 = 0.2, b22 = 0.4, g = 0.2; state x = 0.01, y = 0; infected x, y; x' = (1 - x)*(b11*x + b12*y) - g*x; y' = (1 - y)*(b21*x + b22*y) - g*y",
            "(b11 + b22 + sqrt((b11 - b22)^2 + 4*b12*b21))/(2*g)"
        },
        { "param r = 0.5, K = 100, d = 0.1, beta = 0.01, g = 0.4; state S = 1, I = 1; infected I; S' = r*S*(1 - (S + I)/K) - d*S - beta*S*I; I' = beta*S*I - g*I", "beta*K*(1 - d/r)/g" },
        { "param beta = 0.002, N = 1000, g = 1; state I = 1; infected I; I' = beta*(N - I)*I - g*I", "beta*N/g" },
        { "param beta = 0.002, N = 1000, g = 1; state I = 1; infected I; I' = I*(beta*N - g - beta*I)", "beta*N/g" },
        { "param beta = 0.002, N = 1000, g = 1; state S = N - 101, I = 1, R = 100, C = 1; infected I; S -> I : beta*S*I; I -> R : g*I; -> C : beta*S*I", "beta*N/g" },
        { "param b = 0.03, mu = 0.02, beta = 0.5, g = 0.2; state S = 99, I = 1, R = 0; infected I; let N = S + I + R; S' = b*N - mu*S - beta*S*I/N; I' = beta*S*I/N - (g + mu)*I; R' = g*I - mu*R", "beta/(g + mu)" },
        { "param beta = 0.5, g = 0.2; state S = 0.9, I = 0.1; infected I; S -> I : S*(1 - exp(-beta*I)); I -> S : min(g*I, 0.01)", "beta/g" },
        { "param beta = 0.5, g = 0.2; state S = 0.9, I = 0.1; infected I; S -> I : S - S*exp(-beta*I); I -> S : g*I", "beta/g" },
        { "param beta = 0.5, g = 0.2; state S = 0.9, I = 0.1; infected I; S -> I : beta*S*max(0, I); I -> S : g*I", "beta/g" },
        {
            // R relapses, though it is not declared infected.
            "param mu = 0.02, beta = 0.1, g = 0.2, r = 0.05; state S = 0.99, I = 0.01, R = 0; infected I; S' = mu - mu*S - beta*S*I; I' = beta*S*I - (mu + g)*I + r*R; R' = g*I - (mu + r)*R",
            "beta/(mu + g) / (1 - g/(mu + g)*r/(mu + r))"
        },
    };

    [Theory]
    [MemberData(nameof(Textbook))]
    public void Textbook_models_get_their_number_and_a_formula_that_holds_at_other_values(string text, string r0)
    {
        var (model, random) = (Model.Parse(text), new Random(3));
        var report = AnalysisReport.Of(model, new AnalysisSettings { WithElasticities = false });
        var formula = model.ParseExpression(report.WrittenOut(report.R0Formula!).ToString());
        Assert.InRange(formula.Size, 1, 1.3 * model.ParseExpression(r0).Size + 4);
        for (var draw = 0; draw < 6; draw++)
        {
            var expected = model.Evaluate(model.ParseExpression(r0));
            Near.Equal(expected, Analyzer.R0(model));
            Near.Equal(expected, model.Evaluate(formula));
            Assert.Equal(expected > 1, Analyzer.InvasionRate(model).Value > 0);
            model = model.ParameterNames.Aggregate(model, (each, name) => each.With(name, each[name] * (1 - (0.2 * random.NextDouble()))));
        }
    }

    [Theory]
    [InlineData("S' = L - mu*S - beta*S*I; I' = beta*S*I - (mu + gamma)*I; R' = gamma*I - mu*R")]
    [InlineData("S' = L - (mu + beta*I)*S; I' = (beta*S - mu - gamma)*I; R' = gamma*I - mu*R")]
    [InlineData("let f(x) = beta*x; let D = mu + gamma; S' = L - mu*S - f(I)*S; I' = f(I)*S - D*I; R' = gamma*I - mu*R")]
    [InlineData("-> S : L; S -> I : beta*S*I; I -> R : gamma*I; S -> : mu*S; I -> : mu*I; R -> : mu*R")]
    [InlineData("-> S : L; S + I -> 2 I : beta*S*I; I -> R : gamma*I; S -> : mu*S; dI += -mu*I dt; R -> : mu*R")]
    public void Flows_equations_and_lets_give_the_same_answers(string dynamics)
    {
        var model = Model.Parse(Sir + dynamics);
        var report = AnalysisReport.Of(model);
        Assert.Equal(model.ParseExpression("beta*L/(mu*(mu + gamma))"), report.WrittenOut(report.R0Formula!));
        Assert.Equal(model.ParseExpression("beta*L/mu - mu - gamma"), report.WrittenOut(report.InvasionFormula!));
        Assert.Equal(model.ParseExpression("beta*S*I"), Assert.Single(report.NewInfections).Value);
        Near.Equal(4.0 / 3, Assert.Single(report.Endemic.Required).State["I"]);
    }

    [Fact]
    public void A_closed_population_takes_everyone_as_susceptible_and_says_so()
    {
        var report = AnalysisReport.Of(Model.Parse("param beta = 0.5, gamma = 0.25; state S = 890, I = 10, R = 100; infected I; S -> I : beta*S*I/(S + I + R); I -> R : gamma*I"));
        Near.Equal(2, report.Reproduction.Required.R0);
        Assert.Equal([1000, 0, 0], report.DiseaseFree.Required.State.Values);
        Assert.Contains(report.Warnings, warning => warning.Contains("everyone was taken as susceptible"));
        Assert.Equal((Fate.Extinct, true), (report.Fate.Fate, report.Fate.Theorem?.Rule == FateRule.ClosedPopulation));
    }

    [Theory]
    [InlineData("(beta*10 + b)/(mu + gamma)", "beta*S*I", "I: b*I")]
    [InlineData("(beta*10 + b)/(mu + gamma)", "beta*S*I + b*I")]
    [InlineData("beta*10/(mu + gamma - b)")]
    public void Births_to_the_infected_count_as_new_infections_if_the_user_says_so(string r0, params string[] chosen)
    {
        var model = Model.Parse(Sir + "param b = 0.04; S' = L - mu*S - beta*S*I; I' = beta*S*I + b*I - (mu + gamma)*I; R' = gamma*I");
        Near.Equal(model.Evaluate(model.ParseExpression(r0)), AnalysisReport.Of(model, new AnalysisSettings { NewInfections = chosen }).Reproduction.Required.R0);
    }

    [Theory]
    [InlineData("S: beta*S*I", "not an infected compartment")]
    [InlineData("gamma*S", "No infected compartment gains")]
    public void A_wrong_choice_of_new_infections_is_bad_input(string choice, string message) => Assert.Contains(message, Assert.Throws<InputException>(() =>
        AnalysisReport.Of(Model.Parse(Sir + "S -> I : beta*S*I; I -> R : gamma*I"), new AnalysisSettings { NewInfections = [choice] })).Message);

    [Theory]
    [InlineData("-> I : 0.1; S -> I : beta*S*I; I -> S : gamma*I; R' = 0", "no disease-free state", "imported")]
    [InlineData("S -> I : beta*S*I; I -> S : gamma; R' = 0", "no disease-free state", "persistent")]
    [InlineData("S -> I : beta*S*sqrt(I); I -> S : gamma*I; R' = 0", "no finite derivative", "persistent")]
    [InlineData("param p = 0.7; S -> I : beta*S*I^p; I -> S : gamma*I; R' = 0", "no finite derivative", "persistent")]
    [InlineData("S -> I : beta*S*I; I -> R : if(I > 0, gamma, 0); R -> S : R", "no finite derivative", "persistent")]
    [InlineData("S -> I : beta*(1 + 0.5*sin(t))*S*I; I -> S : gamma*I; R' = 0", "no constant-rate R0", "persistent")]
    [InlineData("S -> I : beta*S*I; R' = 0", "never leave", "persistent")]
    [InlineData("S' = L - beta*S*I; I' = beta*S*I - gamma*I; R' = 0", "did not settle", "persistent")]
    public void Models_outside_the_theory_get_a_reason(string dynamics, string reason, string verdict)
    {
        var report = AnalysisReport.Of(Model.Parse(Sir + dynamics));
        Assert.Contains(reason, report.Reproduction.Reason);
        Assert.Contains(report.Reproduction.Reason, report.Warnings);
        Assert.Equal(verdict, report.Fate.Word);
    }

    [Fact]
    public void Without_an_infected_line_there_are_still_equilibria()
    {
        var report = AnalysisReport.Of(Model.Parse("state S = 0.9, I = 0.1; S -> I : 0.5*S*I; I -> S : 0.2*I"));
        Assert.Contains("infected E, I", report.Reproduction.Reason);
        Assert.Equal([0, 0.6], report.Endemic.Required.Select(each => Math.Round(each.State["I"], 10)).Order());
        Assert.Throws<ComputationException>(() => Analyzer.Endemic(report.Model));
    }
}
