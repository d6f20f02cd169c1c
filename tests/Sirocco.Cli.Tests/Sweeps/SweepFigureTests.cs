using Sirocco.Models;
using Sirocco.Reporting;
using Sirocco.Reporting.Figures;

namespace Sirocco.Cli.Tests;

public sealed class SweepFigureTests
{
    private const string Sis = """
        param beta = 0.5 in [0.1, 1], gamma = 45 in [30, 60], sigma = 0.01 in [0, 0.1]
        state S = 90, I = 10; infected I; brownian W; time 1
        S -> I : beta*S*I; I -> S : gamma*I; perturb beta by sigma dW

        """;

    [Fact]
    public void The_lines_of_a_threshold_map_are_those_of_the_closed_forms()
    {
        // N'zi's Fig. 2. Without infection S has mean Lambda/mu and second moment 2 Lambda^2/(mu (2 mu - sigma1^2)).
        const double Mean = 70, Square = 2 * 35 * 35 / (0.5 * (1 - 1e-4)), D = 1.18, Own = 0.08 * 0.08;
        var model = Model.Load("nzi-2019");
        var layers = Draw(model, model.Definition.Figures.Single(figure => figure.Kind == DeclaredFigureKind.ThresholdMap) with { Points = 200 }).Figure.Panels[0].Layers;

        var map = layers.OfType<HeatMap>().Single().Grid;
        Assert.Equal(40_000, map.Values.Length);
        Assert.All(map.X.Index(), x => Assert.All(map.Y.Index(), y => Assert.Equal((x.Item * Mean) - D - (Own / 2) - (y.Item * y.Item * Square / 2), map.Values[x.Index, y.Index], 1e-10)));
        Assert.All(Line("invasion rate = 0"), at => Assert.Equal((D + (Own / 2) + (at.Y * at.Y * Square / 2)) / Mean, at.X, 1e-6));
        Assert.All(Line("R0 = 1"), at => Assert.Equal(D / Mean, at.X, 1e-9));
        Assert.All(Line("Theorem 3.2").Where(at => at.X > 0.02), at => Assert.Equal((at.X + 0.018) / Math.Sqrt((2 * D) + Own), at.Y, 2e-5));

        List<(double X, double Y)> Line(string name)
        {
            var (grid, level) = layers.Single(layer => layer.Name.Text == name) is var layer && layer is Contour contour ? (contour.Grid, contour.Level) : (((Region)layer).Grid, 0);
            var points = Contours.Lines(grid.Values, level).SelectMany(line => line).Select(at => (Contours.Interpolate(grid.X, at.X), Contours.Interpolate(grid.Y, at.Y))).ToList();
            Assert.True(points.Count > 40);
            return points;
        }
    }

    [Theory]
    [InlineData("el-koufi-2018")]
    [InlineData("el-koufi-2019")]
    [InlineData("kouyate-2025")]
    [InlineData("nzi-2019")]
    [InlineData("lahrouz-2015")]
    public void Each_paper_has_a_threshold_map_with_both_fates_on_it(string name)
    {
        var model = Model.Load(name);
        var drawn = Draw(model, model.Definition.Figures.Single(figure => figure.Kind == DeclaredFigureKind.ThresholdMap) with { Points = 15 });
        Assert.Equal([-1, 1], drawn.Figure.Panels[0].Layers.OfType<HeatMap>().Single().Grid.Values.Cast<double>().Select(rate => rate > 0 ? 1 : -1).Distinct().Order());
        Assert.Empty(drawn.Warnings);
    }

    [Fact]
    public void A_map_says_how_much_the_claims_decide_and_keeps_their_names_as_text()
    {
        // Without noise the disease dies out for beta below 0.45; the claim covers beta from 0 to 0.225 of that.
        var model = Model.Parse(Sis + """
            claim "<b>Half</b>": beta <= 0.225 implies extinct
            claim "Wrong": beta > 0.3 and beta < 0.4 implies persistent
            claim "Never": beta > 2 implies persistent
            figure f "": threshold_map, over beta in [0.001, 1], over sigma in [0, 1e-6], points 101
            """);
        var drawn = Draw(model, model.Definition.Figures[0]);
        Assert.Contains(drawn.Notes, note => System.Text.RegularExpressions.Regex.IsMatch(note, "extinction on (49|50|51)% of the blue area and persistence on 0%"));
        var half = drawn.Figure.Panels[0].Layers.OfType<Region>().First().Grid;
        Assert.Equal(0.225, Contours.Interpolate(half.X, Contours.Lines(half.Values, 0)[0][0].X), 1e-4);
        Assert.Contains("Hypotheses that hold nowhere on this map: Never.", drawn.Notes);
        Assert.Equal(["\"Wrong\" concludes persistence on part of the blue area."], drawn.Notes.Where(note => note.Contains("on part of")));
        Assert.DoesNotContain("<b>", new Drawing(drawn.Figure).Svg());
    }

    [Theory]
    [InlineData("beta - 0.3 - sigma >= 0")]
    [InlineData("p > 0 or beta > 0.3 + sigma")]
    [InlineData("p >= 0 and not (beta <= 0.3 + sigma)")]
    [InlineData("gamma < 1 or beta >= 0.3 + sigma")]
    public void An_outline_follows_its_formula_between_grid_points(string hypothesis)
    {
        var model = Model.Parse($"{Sis}param p = 0\nclaim \"c\": {hypothesis} implies persistent\nfigure f: threshold_map, over beta in [0.2, 0.5], over sigma, points 16");
        var grid = Draw(model, model.Definition.Figures[0]).Figure.Panels[0].Layers.OfType<Region>().Single().Grid;
        Assert.All(Assert.Single(Contours.Lines(grid.Values, 0)), at => Assert.Equal(0.3 + Contours.Interpolate(grid.Y, at.Y), Contours.Interpolate(grid.X, at.X), 5e-4));
    }

    [Fact]
    public void What_has_no_value_is_named_beside_the_figure()
    {
        var model = Model.Parse(Sis + "figure f: curve(r0, endemic(I)*2), over beta in [0.1, 0.3], points 3");
        var drawn = Draw(model, model.Definition.Figures[0]);
        Assert.Single(drawn.Figure.Panels);
        Assert.Contains("is not drawn", Assert.Single(drawn.Notes));

        var map = Sweeper.Run(model, new SweepSettings { Axes = [new("beta", 0.1, 1, 3), new("gamma", 30, 60, 3)], Measures = ["endemic(I)"] });
        Assert.Equal("Where it is grey, endemic(I) has no value.", Assert.Single(SweepFigures.Of(map, [], isLog: false, default).Notes));
    }

    [Theory]
    [InlineData("curve(r0, mean(I)), over beta, points 9, paths 32, log")]
    [InlineData("bifurcation(I), over_log beta, gamma = 40")]
    [InlineData("sensitivity(invasion), points 50")]
    [InlineData("threshold_map, over beta, over sigma, points 12")]
    public void A_declared_figure_is_the_one_that_its_command_draws(string statement)
    {
        using var scratch = new Scratch();
        var model = Model.Load(scratch.PathOf(scratch.Write("m.epi", $"{Sis}figure f \"\": {statement}")));
        var (drawn, provenance) = SweepFigures.Declared(model, "m.epi", model.Definition.Figures[0], 4, null, null, default);
        provenance = provenance.With("plot", "f.svg");
        scratch.Run(provenance.Arguments).Succeeded();
        Assert.Equal(new Drawing(drawn.Figure).Svg(provenance), scratch.Read("f.svg"));
    }

    [Fact]
    public void A_bare_model_is_mapped_over_its_contact_rate_and_its_noise() =>
        Assert.Equal(["beta", "sigma"], SweepFigures.DefaultMap(Model.Parse(Sis))!.Axes.Select(axis => axis.Parameter));

    private static SweepFigure Draw(Model model, DeclaredFigure figure) => SweepFigures.Declared(model, model.Name, figure, 1, null, null, default).Drawn;
}
