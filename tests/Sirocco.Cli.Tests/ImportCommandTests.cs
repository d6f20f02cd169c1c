using System.Text;

namespace Sirocco.Cli.Tests;

public class ImportCommandTests
{
    private const string Decay = """
        <?xml version="1.0" encoding="UTF-8"?>
        <sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
          <model name="Décroissance">
            <listOfCompartments><compartment id="c" size="2"/></listOfCompartments>
            <listOfSpecies><species id="t" compartment="c" initialConcentration="50"/></listOfSpecies>
            <listOfReactions>
              <reaction id="loss">
                <listOfReactants><speciesReference species="t"/></listOfReactants>
                <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>t</ci></math></kineticLaw>
              </reaction>
            </listOfReactions>
          </model>
        </sbml>
        """;

    [Fact]
    public void An_imported_model_runs()
    {
        using var scratch = new Scratch();
        scratch.Write("decay.xml", Decay);

        var import = scratch.Run("import", "decay.xml", "--out", "decay.epi", "--json").Succeeded().Json;
        var run = scratch.Run("run", "decay.epi", "--time", "2", "--json").Succeeded().Json;

        Assert.Equal(scratch.Read("decay.epi"), (string?)import["source"]);
        Assert.Contains("named t_", (string?)Assert.Single(import["warnings"]!.AsArray()));
        Assert.Equal(100 * Math.Exp(-1), (double)run["final"]!["t_"]!["mean"]!, 1e-6);
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void A_file_saved_in_another_encoding_than_it_declares_reads_the_same(string encoding)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch.PathOf("decay.xml"), Decay.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));
        Assert.StartsWith("title \"Décroissance\"", scratch.Run("import", "decay.xml").Succeeded().Output);
    }

    [Fact]
    public void A_refused_import_leaves_the_earlier_file_whole()
    {
        using var scratch = new Scratch();
        scratch.Write("decay.xml", Decay.Replace("id=\"loss\"", "id=\"loss\" fast=\"true\""));
        scratch.Write("decay.epi", "earlier");

        scratch.Run("import", "decay.xml", "--out", "decay.epi").Exited(2);

        Assert.Equal("earlier", scratch.Read("decay.epi"));
        Assert.Equal(["decay.epi", "decay.xml"], scratch.Files);
    }
}
