using System.Text.Json.Nodes;
using System.Xml.Linq;
using Sirocco.Language;
using Sirocco.Reporting;

namespace Sirocco.Cli.Tests;

public class OutputTests
{
    public static TheoryData<string> BuiltIns => [.. BuiltInModels.Names];

    [Fact]
    public void Json_holds_null_where_a_number_is_not_finite()
    {
        var document = new JsonObject { ["a"] = double.NaN, ["b"] = Json.Array([double.NegativeInfinity, 0.1, 1e-300]), ["c"] = (double?)null, ["d"] = "β\n" };

        Assert.Equal("""{"a":null,"b":[null,0.1,1E-300],"c":null,"d":"β\n"}""", Json.Text(document, indented: false));
    }

    [Fact]
    public void A_shell_reads_quoted_words_back_unchanged()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        string[] words = ["plain", "", "a b", "it's", "$(echo x)", "`x`", "*", "a;b", "\"", "\\", "модель.epi", "~", "a\nb"];

        var printed = new Tool("sh", "-c").Run("printf '%s|' " + Shell.Line(words)).Succeeded().Output;

        Assert.Equal(string.Concat(words.Select(word => word + "|")), printed);
    }

    [Fact]
    public void Files_that_are_not_committed_leave_the_earlier_ones_whole()
    {
        using var scratch = new Scratch();
        scratch.Write("old.csv", "earlier");
        using (var files = new OutputFiles())
        {
            files.OpenTable(scratch.PathOf("old.csv")).Write("half");
            files.Open(scratch.PathOf("new.svg")).Write("half");
        }

        Assert.Equal(["old.csv"], scratch.Files);
        Assert.Equal("earlier", scratch.Read("old.csv"));
    }

    [Fact]
    public void Writing_to_a_link_replaces_its_target()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges there.");
        using var scratch = new Scratch();
        File.CreateSymbolicLink(scratch.PathOf("link.csv"), scratch.Write("real.csv", "earlier"));

        AtomicFile.Write(scratch.PathOf("link.csv"), stream => stream.Write("later"u8));

        Assert.Equal("later", scratch.Read("real.csv"));
        Assert.Equal("real.csv", new FileInfo(scratch.PathOf("link.csv")).LinkTarget);
    }

    [Fact]
    public void A_table_lines_up_its_numbers_and_shows_control_characters()
    {
        var text = new StringWriter();
        var table = new TextTable("name", "mean");
        table.Add("\e[2J[red]", "15.10 ± 0.01");
        table.Add("I", "0.2088 ± 0.0001");

        table.Print(new Screen(text, isTerminal: false), indent: 0);

        Assert.Equal([@"\u001b[2J[red]    15.10 ± 0.01", "I                0.2088 ± 0.0001", ""], text.ToString().Split('\n')[2..]);
    }

    [Theory]
    [InlineData("a - (b - c)*a", "a−(b−c)a")]
    [InlineData("(a + b)^2", "(a+b)2")]
    [InlineData("2*3^a", "2·3a")]
    [InlineData("exp(-a*b)", "e−ab")]
    [InlineData("a < b and (b < c or c < a)", "a<b\u00a0and\u00a0(b<c\u00a0or\u00a0c<a)")]
    public void MathMl_keeps_the_brackets_that_matter(string formula, string letters)
    {
        var model = Model.Parse("param a = 1, b = 2, c = 3; real X = 0; X' = a*b*c");

        Assert.Equal(letters, XElement.Parse(MathMl.Formula(MathMl.Print(model.ParseExpression(formula)))).Value);
    }

    [Theory]
    [MemberData(nameof(BuiltIns))]
    public void Every_built_in_model_is_typeset_as_well_formed_MathMl(string name)
    {
        var model = Model.Load(name);
        var page = XElement.Parse($"<div>{Equations.Html(model)}{new ClaimStatements(model).Definitions()}{string.Concat(model.Definition.Claims.Select(new ClaimStatements(model).Of))}</div>".Replace("<wbr>", ""));

        Assert.All(model.StateNames, state => Assert.Contains(page.Descendants("mi"), letter => letter.Value == Symbolic.TypesetName.Of(state).Stem));
        Assert.All(page.Descendants().Where(each => each.Name.LocalName is "mfrac" or "msub" or "msup"), each => Assert.Equal(2, each.Elements().Count()));
        Assert.All(page.Descendants("msubsup"), each => Assert.Equal(3, each.Elements().Count()));
    }
}
