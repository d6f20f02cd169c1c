using Sirocco.Analysis;

namespace Sirocco.Tests.Analysis;

/// <summary>Each model has its rates multiplied by k, and its population by N.</summary>
public class UnitsTests
{
    private const string Seir = """
        param beta = 0.6*k, a = 0.3*k, g = 0.2*k, mu = 0.01*k
        state S = 0.99*N, E = 0, I = 0.01*N, R = 0; infected E, I
        S' = mu*N - beta*S*I/N - mu*S; E' = beta*S*I/N - (a + mu)*E; I' = a*E - (g + mu)*I; R' = g*I - mu*R
        """;

    public static MatrixTheoryData<double, double> Units => new([1e-9, 1, 1e6], [1e-6, 1, 8e7]);

    [Theory]
    [MemberData(nameof(Units))]
    public void An_open_population_has_its_equilibria_R0_and_elasticities(double k, double size)
    {
        var model = InUnits(k, size, Seir);
        var r0 = 0.6 * 0.3 / (0.31 * 0.21);
        var endemic = Assert.Single(Analyzer.Endemic(model));
        Near.Equal(r0, Analyzer.R0(model));
        Near.Equal(1, Analyzer.DiseaseFree(model).State["S"] / size);
        Near.Equal(1 / r0, endemic.State["S"] / size);
        Near.Equal(0.01 * (r0 - 1) / 0.6, endemic.State["I"] / size);
        Assert.True(endemic.IsStable);
        Assert.False(Analyzer.DiseaseFree(model).IsStable);
        Near.Equal(-0.2 / 0.21, ElasticityOf(model, "g").R0!.Value, 1e-6);
        Near.Equal(1, ElasticityOf(model, "k").Invasion!.Value.Value, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void A_closed_population_keeps_its_total(double k, double size)
    {
        var model = InUnits(k, size, """
            state S = 0.99*N, I = 0.01*N, R = 0; infected I
            S -> I : 0.6*k*S*I/(S + I + R); I -> R : 0.2*k*I; R -> S : 0.05*k*R
            """);
        Near.Equal(3, Analyzer.R0(model));
        Near.Equal(2.0 / 15, Assert.Single(Analyzer.Endemic(model)).State["I"] / size);
    }

    // At half its capacity the logistic has no slope, and below that Newton's method alone would find zero.
    [Theory]
    [MemberData(nameof(Units))]
    public void Logistic_hosts_settle_at_their_capacity(double k, double size) => Assert.All([0.01, 0.5], share =>
    {
        var model = InUnits(k, size, """
            param share = 1; state S = share*N, I = 0; infected I
            S' = 0.1*k*S*(1 - S/N) - 0.6*k*S*I/N; I' = 0.6*k*S*I/N - 0.2*k*I
            """).With("share", share);
        Near.Equal(1, Analyzer.DiseaseFree(model).State["S"] / size);
        Near.Equal(3, Analyzer.R0(model));
        Near.Equal(1.0 / 9, Assert.Single(Analyzer.Endemic(model)).State["I"] / size);
    });

    [Theory]
    [MemberData(nameof(Units))]
    public void A_kink_has_no_elasticity_and_the_threshold_has_slopes(double k, double size)
    {
        var model = InUnits(k, size, """
            param b = 0.3, c = 0.3, g = 0.3; state S = 0.99*N, I = 0.01*N; infected I
            S -> I : k*max(b, c)*S*I/N; I -> S : k*g*I
            """);
        Assert.Null(ElasticityOf(model, "b").Slope);
        Near.Equal(-1, ElasticityOf(model, "g").Slope!.Value.Value / k, 1e-6);
        Assert.InRange(ElasticityOf(model, "N").Slope!.Value.Value * size / k, -1e-9, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void A_smooth_incidence_is_told_from_one_that_steps(double k, double size)
    {
        Near.Equal(3, Analyzer.R0(WithIncidence("0.6*k*max(S, 0)*(1 - exp(-I/N))")));
        Assert.Throws<ComputationException>(() => Analyzer.R0(WithIncidence("if(I > 0, 1e-6*k*S, 0)")));

        Model WithIncidence(string incidence) =>
            InUnits(k, size, $"state S = 0.99*N, I = 0.01*N; infected I; S -> I : {incidence}; I -> S : 0.2*k*I");
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void Smoothness_is_judged_also_without_an_uninfected_compartment(double k, double size)
    {
        Near.Equal(3, Analyzer.R0(WithIncidence("0.6*k*max(N - I, 0)*(1 - exp(-I/N))")));
        Assert.Throws<ComputationException>(() => Analyzer.R0(WithIncidence("if(I > 0, 1e-6*k*N, 0)")));

        Model WithIncidence(string incidence) =>
            InUnits(k, size, $"state I = 0.01*N; infected I; I' = {incidence} - 0.2*k*I");
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void A_total_that_is_constant_only_at_first_is_not_an_invariant(double k, double size)
    {
        var analysis = ModelAnalysis.Of(InUnits(k, size, """
            state S = 0.9*N, I = 0.1*N; infected I
            S -> I : 0.6*k*S*I/(S + I); I -> S : 0.2*k*I; S -> : if(k*t > 2, 0.1*k*S, 0)
            """));
        Assert.Empty(analysis.WholeField().Invariants);
    }

    // A contact rate per head, b, has a Gaussian law about zero whose standard deviation is half its unit.
    [Theory]
    [MemberData(nameof(Units))]
    public void A_mean_over_a_stationary_density_has_its_closed_form(double k, double size)
    {
        var unit = k / size;
        var mean = StationaryDensity.Mean(b => (-2 * k * b, k * unit * unit), Math.Abs, near: 0);
        Near.Equal(Math.Sqrt(2 / Math.PI) / 2, mean / unit);
    }

    private static Model InUnits(double k, double size, string text) =>
        Model.Parse($"param k = 1, N = 1\n{text}").With("k", k).With("N", size);

    private static Elasticity ElasticityOf(Model model, string parameter) =>
        AnalysisReport.Of(model).Elasticities.Single(each => each.Parameter == parameter);
}
