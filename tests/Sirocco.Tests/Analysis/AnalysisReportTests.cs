using Sirocco.Analysis;
using Sirocco.Symbolic;

namespace Sirocco.Tests.Analysis;

public class AnalysisReportTests
{
    private const string Noisy = "param beta = 0.6, g = 0.4, s = 0.3; state S = 1, E = 0.01, I = 0.01; infected E, I; brownian A; "
        + "dS = (1 - S) dt + s*S dA; E' = beta*S*E - (g + 1)*E + I; I' = beta*S*I - (g + 1)*I + E";

    [Theory]
    [InlineData("el-koufi-2018", "beta*(b*(1 - m) + gamma)/((b + gamma + alpha1*(b*(1 - m) + gamma))*(p*d + r))", null)]
    [InlineData("el-koufi-2019", "beta*(1 - m)/((1 + alpha1*(1 - m))*(p*d + r))", "beta*(1 - m)/(1 + alpha1*(1 - m)) - p*d - r - sigma^2*(1 - m)^2/(2*(1 + alpha1*(1 - m))^2)")]
    [InlineData("nzi-2019", "Lambda*beta1/(mu*(mu + alpha + lam))", "Lambda*beta1/mu - (mu + alpha + lam) - sigma2^2/2 - sigma4^2*Lambda^2/(mu*(2*mu - sigma1^2))")]
    [InlineData("kouyate-2025", "beta*Lambda/(mu1*(mu2 + gamma))", null)]
    [InlineData("sirs-ou", "beta0*Lambda/(mu*(mu + gamma))", "beta0*exp(sigma^2/(4*theta))*Lambda/mu - mu - gamma")]
    public void Formulas_equal_those_that_a_paper_prints_and_are_as_short(string name, string r0, string? rate)
    {
        var report = AnalysisReport.Of(Model.Load(name), new AnalysisSettings { WithElasticities = false });
        var other = report.Model.ParameterNames.Index().Aggregate(report.Model, (each, parameter) => each.With(parameter.Item, each[parameter.Item] * (1 + (0.03 * parameter.Index))));
        Check(r0, report.R0Formula);
        Check(rate ?? r0, rate is null ? report.R0Formula : report.InvasionFormula);

        void Check(string printed, Expr? formula)
        {
            var (expected, actual) = (other.ParseExpression(printed), report.WrittenOut(formula!));
            Near.Equal(other.Evaluate(expected), other.Evaluate(actual));
            Assert.InRange(actual.Size, 1, 1.15 * expected.Size);
        }
    }

    [Fact]
    public void Elasticities_are_the_logarithmic_derivatives_of_the_closed_forms()
    {
        var model = Model.Load("nzi-2019");
        var (r0, rate) = (model.ParseExpression("Lambda*beta1/(mu*D)"), model.ParseExpression("Lambda*beta1/mu - D - sigma2^2/2 - sigma4^2*Lambda^2/(mu*(2*mu - sigma1^2))"));
        var elasticities = AnalysisReport.Of(model).Elasticities;
        Assert.Equal(12, elasticities.Length);
        Assert.All(elasticities, each =>
        {
            var parameter = Symbol.Parameter(each.Parameter);
            Near.Equal(model.Evaluate(r0.Derivative(parameter) * parameter / r0), each.R0!.Value, 1e-6);
            Near.Equal(model.Evaluate(rate.Derivative(parameter) * parameter / rate), each.Invasion!.Value.Value, 1e-6);
            Near.Equal(model.Evaluate(rate.Derivative(parameter)), each.Slope!.Value.Value, 1e-6);
        });
    }

    [Fact]
    public void A_parameter_that_cannot_be_nudged_has_no_elasticity()
    {
        var report = AnalysisReport.Of(Model.Parse("param N = 1, beta = 2; state S = N - 1, I = 1; infected I; S -> I : beta*S*I; I -> S : I"));
        Assert.Null(report.Elasticities[0].R0);
        Near.Equal(1, report.Elasticities[1].R0!.Value);
    }

    [Fact]
    public void A_simulated_rate_has_slopes_and_critical_values_with_errors()
    {
        // The total E + I grows at beta*S - g, and S has mean 1.
        var report = AnalysisReport.Of(Model.Parse(Noisy), new AnalysisSettings { Critical = "beta" });
        Near.Within(1, report.Elasticities[0].Slope!.Value, 0.02);
        Near.Within(-1, report.Elasticities[1].Slope!.Value, 0.02);
        Near.Within(0.4, Assert.Single(report.Critical!.Crossings).Value, 0.005);
    }

    [Theory]
    [InlineData("sigma", "sqrt(2*(beta*(1 - m) - g))/(1 - m)", true)]
    [InlineData("beta", "(g + (sigma*(1 - m))^2/2)/(1 - m)", false)]
    [InlineData("m", "1 - (beta - sqrt(beta^2 - 2*sigma^2*g))/sigma^2", true)]
    public void Critical_values_are_the_roots_of_the_closed_form(string parameter, string root, bool fadesAbove)
    {
        // The critical coverage, 0.99, lies just inside the values that keep S positive.
        var model = Model.Parse("param beta = 10, g = 0.1, m = 0.2, sigma = 0.5; state S = 0.7, I = 0.1; infected I; brownian W; S' = 1 - m - S - beta*S*I; dI = (beta*S*I - g*I) dt + sigma*S*I dW");
        var crossing = Assert.Single(CriticalValues.Of(model, parameter, new()).Crossings);
        Near.Equal(model.Evaluate(model.ParseExpression(root)), crossing.Value.Value);
        Assert.Equal(fadesAbove, crossing.FadesAbove);
    }

    [Fact]
    public void A_rate_can_cross_zero_twice()
    {
        // More recruitment first feeds the infection, and then the noise that ends it.
        var crossings = CriticalValues.Of(Model.Parse("param L = 1; state S = 1, I = 1; infected I; brownian W; S' = L - S; dI = (3*S*I - 2.5*I) dt + S*I dW"), "L", new()).Crossings;
        Assert.Equal([(1, false), (5, true)], crossings.Select(each => (Math.Round(each.Value.Value, 9), each.FadesAbove)));
    }

    [Theory]
    [InlineData("dI = (b*S*I - g*I) dt + s*S*I dW", "log(I)", "b*S - g - s^2*S^2/2", "s*S")]
    [InlineData("dI = (b*S*I - g*I) dt + s*I dW; stratonovich", "I^2", "2*(b*S - g + s^2)*I^2", "2*s*I^2")]
    [InlineData("dI = (b*S*I - g*I) dt + s*I dW", "exp(g*t)*(S + I)", "exp(g*t)*(1 + g*S)", "s*exp(g*t)*I")]
    [InlineData("poisson J : g; dI = s*I dW + b*I dJ", "log(I)", "g*log(1 + b) - s^2/2", "s")]
    [InlineData("dI = (b*I(t - 2) - g*I) dt + s*I dW", "I + b*integral(u, 0, 2, I(t - u))", "(b - g)*I", "s*I")]
    public void The_generator_is_Itos_formula(string dynamics, string function, string drift, string noise)
    {
        var model = Model.Parse("param b = 0.7, g = 0.3, s = 0.2; state S = 2, I = 3; brownian W; S' = 1 - b*S*I; " + dynamics);
        var differential = AnalysisReport.Of(model, new AnalysisSettings { Generator = function }).Differential!;
        Near.Equal(At(model.ParseExpression(drift)), At(differential.Generator));
        Near.Equal(At(model.ParseExpression(noise)), At(Assert.Single(differential.Noise).Value));
        Assert.InRange(differential.Generator.Size, 1, model.ParseExpression(drift).Size + 8);

        double At(Expr expr) => expr.Evaluate(leaf => leaf == Symbol.Time ? 1.3 : leaf is Past ? 17 : model.ValueOf(leaf));
    }

    [Fact]
    public void A_mean_over_random_jump_sizes_is_shown_as_a_mean()
    {
        var report = AnalysisReport.Of(Model.Parse("param q = 1; state I = 1; poisson J : q with Y ~ uniform(0, 1); dI = Y*I dJ"), new AnalysisSettings { Generator = "log(I)" });
        Assert.Equal("q*mean(log(1 + Y_std))", report.Differential!.Generator.ToString());
        Assert.Contains(report.Notes, note => note.Contains("Y_std is the standard uniform"));
    }

    [Fact]
    public void Totals_say_whether_the_noise_keeps_them_and_leaks_are_named()
    {
        var report = AnalysisReport.Of(Model.Parse("state S = 9, I = 1, V = 0; infected I; brownian W; S -> I : S*I; I -> S : I; S -> V : 0.5; dI += 0.1*I dW"));
        Assert.Equal(new ConservedTotal(report.Model.ParseExpression("S + I + V"), 10, false), Assert.Single(report.Totals));
        Assert.Equal("the flow S -> V", Assert.Single(report.Leaks).Term);
    }

    [Theory]
    [InlineData("poisson J : 0.01; dI = (2*I - I^2) dt - I dJ", "a jump removes all")]
    [InlineData("state E = 0; brownian W; dE = (I - E) dt + 0.2*I dW; I' = 2*E - I", "lets the infected go below zero")]
    [InlineData("state S = 2, P = 1; S' = S*(1 - S/10) - S*P/(1 + S) - S*I; P' = S*P/(1 + S) - 0.5*P; I' = S*I - I", "or keeps cycling")]
    public void A_warning_names_the_true_cause(string dynamics, string cause) => Assert.Contains(
        AnalysisReport.Of(Model.Parse($"state I = 0.1; infected I; {dynamics}"), new AnalysisSettings { WithElasticities = false }).Warnings, warning => warning.Contains(cause));

    [Fact]
    public void A_rate_whose_logarithm_reverts_keeps_its_own_name_in_formulas()
    {
        var model = Model.Parse("param b = 2, g = 1, s = 0.3; real x = 0; state I = 0.1; infected I; brownian W; dx = (log(b) - x) dt + s dW; I' = exp(x)*I*(1 - I) - g*I");
        var report = AnalysisReport.Of(model, new AnalysisSettings { WithElasticities = false });
        Assert.Equal(("b/g", "b*exp(s^2/4) - g"), ($"{report.R0Formula}", $"{report.InvasionFormula}"));
    }

    [Fact]
    public void Fifty_groups_in_dense_contact_behave_as_one_when_they_are_alike()
    {
        var groups = Enumerable.Range(0, 50).ToList();
        var force = string.Join(" + ", groups.Select(j => $"I{j}/(S{j} + I{j} + R{j})"));
        var model = Model.Parse($"param beta = 0.6, g = 0.29, mu = 0.01; let f = beta*({force})/50; infected {string.Join(", ", groups.Select(i => $"I{i}"))}\n" + string.Concat(groups.Select(i =>
            $"state S{i} = 99, I{i} = 1, R{i} = 0; S{i}' = 1 - f*S{i} - mu*S{i}; I{i}' = f*S{i} - (g + mu)*I{i}; R{i}' = g*I{i} - mu*R{i}\n")));
        Near.Equal(2, Analyzer.R0(model));
        Near.Equal(0.3, Analyzer.InvasionRate(model).Value);
        Near.Equal(50, Assert.Single(Analyzer.Endemic(model)).State["S17"]);
    }
}
